from mer_portal.settings import *  # noqa: F403
