"""Reading and using a page's controls without a browser, by sending the edits that a browser would."""

import json
import re


def project_in(app):
    return app.session_state["history"].present.project


def scenario_in(app):
    """The selected offer's."""
    return project_in(app).scenario()


def offers_in(app):
    return project_in(app).scenarios()


def mounted(app, name):
    return [json.loads(each.proto.json) for each in app.get("bidi_component") if each.proto.component_name == name]


def widgets(app, *kinds):
    return [data for data in mounted(app, "widget") if not kinds or data["kind"] in kinds]


def widget(app, name):
    """By its name or its label."""
    return next(data for data in widgets(app) if name in (data["name"], data["label"]))


def button(app, name):
    """By its name or its label."""
    key = "do-" + re.sub(r"[^a-zA-Z0-9_-]", "-", name)
    return next(each for each in app.button if each.key in (key, name) or each.label == name)


def send(app, *edits, **log):
    """Pairs of a control's name and its value, all in one message."""
    (receipt,) = mounted(app, "edits")
    numbered = [{"n": n, "name": name, "value": value} for n, (name, value) in enumerate(edits, receipt["done"] + 1)]
    app.session_state["edits"] = {
        "log": {"session": receipt["session"], "seen": receipt["done"], "edits": numbered} | log
    }
    app.run()
    assert not app.exception, app.exception
    return app


def edit(app, name, value):
    control = widget(app, name)
    return send(app, (control["name"], str(value) if "options" in control and control["kind"] != "ticks" else value))


def press(app, *names):
    for name in names:
        pressed = button(app, name)
        assert not pressed.disabled
        if pressed.key.startswith("do-"):
            send(app, (pressed.key, None))
        else:
            assert not pressed.click().run().exception
    return app


def turn_to(app, script):
    assert not app.switch_page(script).run().exception, app.exception
    return app


def upload(app, *files):
    """Pairs of a name and its content, on My data."""
    edit(app, "my_data", "files")
    app.main.file_uploader[0].set_value([(name, content, "text/csv") for name, content in files]).run()
    assert not app.exception, app.exception
    return app
