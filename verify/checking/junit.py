"""A check's result as JUnit XML, which CI servers display."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from verify.checking.result import CheckResult
from verify.checking.summary import arguments, outcome, summarise
from verify.enclosure import Verdict, overall

_FORBIDDEN_IN_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
# An undecided case is an error: as "skipped" it would leave the build green.
_TAGS = {Verdict.FAIL: "failure", Verdict.UNDECIDED: "error"}


def to_junit(result: CheckResult) -> str:
    root = Element("testsuites")
    suite = SubElement(root, "testsuite", name=f"kerrcert {result.target}")

    def add(group: str, name: str, verdict: Verdict, message: str, detail: str = "") -> None:
        test = SubElement(suite, "testcase", classname=f"kerrcert.{group}", name=name)
        if verdict in _TAGS:
            SubElement(test, _TAGS[verdict], message=message).text = detail

    before = {regression.case: regression.before for regression in result.regressions}
    for case in result.cases:
        verdict, message = case.verdict, outcome(case)
        if case in before:
            verdict, message = Verdict.FAIL, f"{message}; the baseline has {before[case]:.2e}"
        add(f"{case.function}.{case.group}", case.label, verdict, message, arguments(case.point))
    for tally in result.tallies:
        message = f"{tally.failed} fail and {tally.undecided} are undecided"
        name = f"{tally.counts.total()} more points"
        add(f"{tally.function}.{tally.group}", name, overall(tally.counts), message)
    for one in result.integrals:
        name = f"{one.name} at alpha={one.alpha}, gamma={one.gamma}"
        add("integrals", name, one.verdict, one.note or f"off by {one.deviation:.2e}")

    for counted, path in (("tests", "*"), ("failures", "*/failure"), ("errors", "*/error")):
        for element in (root, suite):
            element.set(counted, str(len(suite.findall(path))))
    SubElement(suite, "system-out").text = summarise(result)
    ElementTree.indent(root)
    text = _FORBIDDEN_IN_XML.sub("?", ElementTree.tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n'
