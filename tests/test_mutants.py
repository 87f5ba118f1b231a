"""The tables of `make test-mutants` keep up with the source and with the tests' names."""

import ast

import pytest

from tests.mutants.mutant import ROOT, tables


@pytest.mark.parametrize("area", tables())
def test_every_mutant_changes_one_place_and_names_tests_that_exist(area):
    for mutant in tables()[area]:
        assert mutant.old != mutant.new and mutant.node_ids, mutant
        ast.parse(mutant.apply((ROOT / mutant.file).read_text(encoding="utf-8")))
        for node_id in mutant.node_ids:
            file, _, name = node_id.partition("::")
            source = (ROOT / file).read_text(encoding="utf-8")
            assert not name or f"def {name.partition('[')[0]}(" in source, node_id
