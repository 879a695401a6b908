"""A page's scripts are joined into one, where a second function of a name replaces the first."""

import re
from collections import Counter

import pytest
from builders import ROOT

PACKAGE = ROOT / "mompda_planner"


@pytest.mark.parametrize("own", ["report/assets/report", "report/assets/account", "console/assets"])
def test_no_name_is_declared_twice(own):
    files = [*(PACKAGE / "report/assets/shared").glob("*.js"), *(PACKAGE / own).glob("*.js")]
    script = "\n".join(path.read_text() for path in files)
    names = Counter(re.findall(r"^(?:async )?(?:function|const|let) (\w+)", script, re.MULTILINE))
    assert len(names) > 100 and [name for name, count in names.items() if count > 1] == []
