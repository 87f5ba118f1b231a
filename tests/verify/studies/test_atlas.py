from reports.content import Paragraph
from verify.errors import InputError
from verify.studies import atlas
from verify.studies.study import Context, Study


def test_the_answer_comes_first_and_only_keeps_the_order_of_the_page():
    names = [study.name for study in atlas.studies()]
    assert names[0] == "answer" and len(set(names)) == len(names)
    assert [study.name for study in atlas.select(["k-max", "gamma"])] == ["gamma", "k-max"]


def test_a_study_that_is_refused_says_so_and_the_others_go_on():
    def refused(context):
        yield Paragraph("so far")
        raise InputError("too dear")

    chosen = [Study("a", "A", 1, refused), Study("b", "B", 2, lambda context: [Paragraph("fine")])]
    first, second = atlas.compute(Context(oracle=None), chosen, lambda line: None).sections
    assert first.blocks[0].text == "so far"
    assert "skipped: too dear" in first.blocks[1].text
    assert second.blocks == [Paragraph("fine")]
