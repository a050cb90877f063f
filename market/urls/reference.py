from django.urls import path

from market.views import agents, capacities, holidays, prices, users

urlpatterns = [
    path("agents/", agents.agent_list, name="agents"),
    path("agents/add/", agents.add, name="add_agent"),
    path("agents/import/", agents.import_file, name="import_agents"),
    path("agents/template/", agents.template, name="agents_template"),
    path("agents/<slug:code>/", agents.detail, name="agent"),
    path("agents/<slug:code>/edit/", agents.edit, name="edit_agent"),
    path(
        "agents/<slug:code>/authorise/", agents.set_authorised, {"authorised": True}, name="authorise_agent"
    ),
    path("agents/<slug:code>/suspend/", agents.set_authorised, {"authorised": False}, name="suspend_agent"),
    path("agents/<slug:code>/default/", agents.set_default, {"defaulted": True}, name="record_default"),
    path("agents/<slug:code>/default/clear/", agents.set_default, {"defaulted": False}, name="clear_default"),
    path("users/", users.user_list, name="users"),
    path("users/add/", users.add_for_agent, name="add_agent_user"),
    path("users/add/institution/", users.add_for_institution, name="add_institution_user"),
    path("users/<int:pk>/edit/", users.edit, name="edit_user"),
    path("users/<int:pk>/invite/", users.invite, name="invite_user"),
    path("holidays/", holidays.holiday_list, name="holidays"),
    path("holidays/add/", holidays.add, name="add_holiday"),
    path("holidays/load/<int:year>/", holidays.load, name="load_holidays"),
    path("holidays/<int:pk>/remove/", holidays.remove, name="remove_holiday"),
    path("capacities/", capacities.capacity_list, name="capacities"),
    path("capacities/add/", capacities.save, name="add_capacity"),
    path("capacities/import/", capacities.import_file, name="import_capacities"),
    path("capacities/template/", capacities.template, name="capacities_template"),
    path("capacities/export/", capacities.export, name="capacities_export"),
    path("capacities/<int:pk>/edit/", capacities.save, name="edit_capacity"),
    path("capacities/<int:pk>/remove/", capacities.remove, name="remove_capacity"),
    path("prices/", prices.node_list, name="prices"),
    path("prices/import/", prices.import_file, name="import_prices"),
    path("prices/template/monthly/", prices.template, {"hourly": False}, name="monthly_prices_template"),
    path("prices/template/hourly/", prices.template, {"hourly": True}, name="hourly_prices_template"),
    path("prices/export/", prices.export, name="prices_export"),
    path("prices/correct/", prices.correct, name="correct_price"),
    path("prices/nodes/<path:node>/", prices.node_detail, name="node_prices"),
]
