import pytest

from tui.screens.base.routes import Route, Routes

ROUTES = {name: route for name, route in vars(Routes).items() if isinstance(route, Route)}


@pytest.mark.parametrize("name", ROUTES)
def test_a_route_leads_to_something_that_can_be_opened(name):
    assert callable(ROUTES[name].load())
