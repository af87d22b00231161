from collections import defaultdict

from pydantic import BaseModel

from service.api.app import create_app


def descendants(model):
    for child in model.__subclasses__():
        yield child
        yield from descendants(child)


def test_no_two_models_share_a_name_since_one_would_describe_both():
    modules = defaultdict(set)
    for model in descendants(BaseModel):
        if model.__module__.startswith(("schemas.", create_app.__module__.removesuffix("app"))):
            modules[model.__name__].add(model.__module__)
    assert modules["Breakdown"] == {"schemas.events"}
    assert {name: found for name, found in modules.items() if len(found) > 1} == {}
