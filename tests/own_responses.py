"""A small girder for the tests of [responses]."""

import critload

MEMBER = {"length": 3.0, "depth": 0.2, "width": 0.1}
FREE = {
    "member": MEMBER | {"depth": {"min": 0.1, "max": 0.3}, "width": {"min": 0.04, "max": 0.15}},
    "search": {"trials": 300},
}
LIGHTEST = {"goal": {"minimize": "mass"}, "limits": {"load_factor": {"min": 1}}}


def girder(responses, **keys):
    return {
        "units": "SI",
        "theory": "beam",
        "member": MEMBER,
        "walls": {"material": "al-2024-t3", "thickness": 0.004},
        "load": [{"type": "distributed", "value": 4e3, "height": "top"}],
        "responses": responses,
    } | keys


def run(study):
    return critload.run(study, "sqlite://")
