import json
import math
from pathlib import Path

import numpy as np
import pytest

from reports import storage
from reports.content import Series

SAMPLE = Path(__file__).parents[1] / "data" / "formats" / "report-v1.json"
LATER_DEFAULTS = [("borders", []), ("folded", False)]


def sample():
    return json.loads(SAMPLE.read_text("utf-8"))


def without_later_keys(data):
    if isinstance(data, dict):
        return {k: without_later_keys(v) for k, v in data.items() if (k, v) not in LATER_DEFAULTS}
    return list(map(without_later_keys, data)) if isinstance(data, list) else data


def test_version_1_loads_and_is_stored_again_whole():
    data = sample()
    again = without_later_keys(storage.dump(storage.load(data)))
    assert {"format": "kerrcert-report", "version": 1} | again == data


def test_numpy_numbers_and_nan_become_strict_json():
    data = storage.dump(Series("s", [np.int64(1), np.float64(2)], [math.nan, math.inf]))
    assert json.loads(json.dumps(data, allow_nan=False))["y"] == ["not finite", "not finite"]


def block(data, kind):
    return next(each for each in data["sections"][0]["blocks"] if each["kind"] == kind)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda d: d.pop("sections"), '"sections" is missing'),
        (lambda d: d.update(title=3), "title: expected text"),
        (lambda d: block(d, "figure").update(name="../../up"), "only a-z"),
        (lambda d: block(d, "figure").update(name=block(d, "table")["name"]), "two figures"),
        (lambda d: block(d, "figure").update(kind="script"), "expected one of"),
        (lambda d: block(d, "figure").update(panels=[]), "no panels"),
        (lambda d: block(d, "figure")["panels"][0]["series"][0]["x"].pop(), "different lengths"),
        (lambda d: block(d, "figure")["panels"][0]["series"][0]["x"].append(math.nan), "finite"),
        (lambda d: block(d, "figure")["panels"][0]["y"].update(limits=[0, 1]), "limits"),
        (lambda d: block(d, "figure")["panels"][1]["values"].pop(), "do not fill"),
        (lambda d: block(d, "table")["rows"][0].pop(), "does not match"),
    ],
)
def test_damage_is_named(damage, message):
    data = sample()
    damage(data)
    with pytest.raises(ValueError, match=message):
        storage.load(data)
