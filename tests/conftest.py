import os

import pytest
from hypothesis import HealthCheck, Phase, settings

_common = {"deadline": None, "database": None, "suppress_health_check": [HealthCheck.too_slow]}
settings.register_profile("quick", max_examples=25, derandomize=True, **_common)
settings.register_profile("thorough", max_examples=500, **_common)
# The examples of "quick", with no time spent on shrinking a failure.
settings.register_profile(
    "mutants", settings.get_profile("quick"), phases=[Phase.explicit, Phase.generate]
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Tests neither read nor fill the user's cache of exact values."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KERRCERT_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield
