from market import second_factor
from market.models import Agent, Area, User


def make_agent(code, **fields):
    """An agent of the country that the code's first digit names."""
    area = Area.objects.get(position=int(code[0]))
    defaults = {"name": f"Agent {code}", "area": area, "kind": Agent.Kind.TRADER, **fields}
    return Agent.objects.get_or_create(code=code, defaults=defaults)[0]


def make_user(role, **fields):
    number = User.objects.count() + 1
    return User.objects.create(
        **{"email": f"{role}{number}@example.org", "name": f"{role} {number}", "language": "en", **fields},
        role=role,
    )


def sign_in_fully(client, user):
    """`force_login` for settings under which staff and regulators need their second factor."""
    client.force_login(user)
    session = client.session
    second_factor.note_proof(session, user)
    session.save()
