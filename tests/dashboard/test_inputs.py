from tests.dashboard.pages import app_for


def test_a_browser_that_misses_the_first_run_still_starts_on_the_right_values():
    app = app_for(address={"sample": "hierarchy"}).switch_page("topics/simulation/page.py").run()
    app.text_input[0].set_value("5 years").run()
    horizon, (model, *_) = app.run().text_input[0], app.sidebar.get("button_group")
    assert (horizon.proto.default, list(model.proto.default)) == ("5 years", [1])
    assert app.session_state["visit"].workspace.inputs == {"horizon": 43_800}
