"""Biber's features and the scores that are made of them."""

import pytest

import agts
from agts.model.folder import SHIPPED
from agts.searching.named import read_queries
from agts.statistics.dimensions.norms import MEASURED, genres, nearest_genre, norms

# Each sentence has its hits in brackets, and most have a near miss too.
EXAMPLES = {
    "past_tense": "She [walked] home and has eaten.",
    "perfect_aspect": "They [have never seen] what we have.",
    "present_tense": "He [wants] to leave.",
    "place_adverbials": "She ran [upstairs] in North America.",
    "time_adverbials": "The early train left [again].",
    "first_person_pronouns": "[We] left the US.",
    "second_person_pronouns": "We like [your] hat.",
    "third_person_pronouns": "[They] like it.",
    "pronoun_it": "They like [it].",
    "demonstrative_pronoun": "[This] is that book.",
    "indefinite_pronouns": "[Nobody] saw one.",
    "proverb_do": "She [did] it, but I did not know.",
    "wh_question": "[Why did] he go? What is known is that he went.",
    "nominalizations": "The [development] was a success.",
    "gerunds": "He left without [paying] in the morning.",
    "other_nouns": "The [dog] saw the development.",
    "agentless_passives": "It [was not sold]. It was bought by a child.",
    "by_passives": "It was not sold. It [was bought] by a child.",
    "be_main_verb": "She [is] a doctor and is working.",
    "existential_there": "[There] is a cat over there.",
    "that_verb_comp": "I said [that] he liked that book.",
    "that_adj_comp": "I am glad [that] you know that he left.",
    "wh_clause": "I know [what] he said.",
    "infinitives": "We went to Paris [to see] it.",
    "present_participle": "[Closing] the door, he left. Closing the door is easy.",
    "past_participle": "[Built in] a week, the house stood for years.",
    "past_participle_whiz": "The gas [produced] by this process is clean.",
    "present_participle_whiz": "The event [causing] this decline is over.",
    "that_subj": "I saw the dog [that] bit me.",
    "that_obj": "It is the dog [that] I saw.",
    "wh_subj": "I met the man [who] likes tea. Ask the man who came.",
    "wh_obj": "I met the man [whom] Sally likes.",
    "pied_piping": "I like the way [in which] he told it.",
    "sentence_relatives": "He left early, [which] is odd. I read the book, which is long.",
    "because": "We left [because] it rained.",
    "though": "[Although] it rained, we stayed.",
    "if": "Stay [unless] it rains.",
    "other_adv_sub": "Wait a while, [as long as] you can.",
    "prepositions": "She went [to] Paris to work.",
    "adj_attr": "The [old] house is empty.",
    "adj_pred": "The old house is [empty].",
    "adverbs": "He ran very [quickly] again.",
    "conjuncts": "[In other words], it is rather small.",
    "downtoners": "The only door is [barely] open.",
    "hedges": "It is [sort of] a new kind of car.",
    "amplifiers": "It is [utterly] wrong.",
    "emphatics": "I [really] [do like] it.",
    "discourse_particles": "[Well], she sings well.",
    "demonstratives": "This is [that] book.",
    "modal_possibility": "It [might] rain in May.",
    "modal_necessity": "It might rain, and we [must] go.",
    "modal_predictive": "They['ll] come if they can.",
    "verb_public": "She [explained] the report.",
    "verb_private": "She [thought] of a plan.",
    "verb_suasive": "They [urged] us to sign the order.",
    "verb_seem": "It [seems] old.",
    "contractions": "We['re] at Ann's house.",
    "that_deletion": "I [think] he went. I saw him running.",
    "stranded_preposition": "It is the town that he came [from].",
    "split_infinitive": "He wants [to fully prove] it.",
    "split_auxiliary": "They [have clearly shown] it.",
    "phrasal_coordination": "We saw cats [and] dogs, and we left.",
    "clausal_coordination": "We saw cats and dogs, [and] we left.",
    "neg_synthetic": "No, there is [no] answer.",
    "neg_analytic": "I do[n't] know.",
}
TALK = "Well, I don't think you know it, do you? I guess that's really what we do. " * 30
REPORT = "The distribution of particles in the solution was measured by standard methods. " * 40
D = [f"d{number}" for number in range(1, 7)]


def test_every_feature_has_a_norm_and_an_example():
    names = [name for name, _ in read_queries("biber")]
    assert names == list(EXAMPLES) == [name for name in norms() if name not in MEASURED]
    assert len(norms()) == 67


@pytest.mark.parametrize("model", SHIPPED)
def test_the_features_work_with_every_model(cli, tmp_path, model):
    for name, marked in EXAMPLES.items():
        (tmp_path / f"{name}.txt").write_text(marked.replace("[", "").replace("]", ""))
    cli("tag", tmp_path, "--model", model, "-o", corpus := tmp_path / "s.agts")
    for name, marked in EXAMPLES.items():
        text = marked.replace("[", "").replace("]", "")
        for hit in agts.search(name, corpus, queries="biber", where={"text": name})[::-1]:
            start, end = hit["start"], hit["end"]
            text = f"{text[:start]}[{text[start:end]}]{text[end:]}"
        assert text == marked


def test_a_score_is_the_signed_sum_of_its_features_z_scores():
    [row] = agts.count(texts=TALK, dimensions=True, queries="biber")
    assert (row["words"], row["type_token"]) == (480, 100 * 13 / 400)
    assert row["contractions"] == pytest.approx(1000 * 2 / 16, abs=0.001)
    assert row["mean_word_length"] == pytest.approx(53 / 16, abs=0.001)
    for number, column in enumerate(D, 1):
        expected = sum(
            (row[name] - norm.mean) / norm.deviation * (1 if norm.loading > 0 else -1)
            for name, norm in norms().items()
            if norm.dimension == number
        )
        assert row[column] == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("model", SHIPPED)
def test_words_are_counted_as_written_whatever_the_model(model):
    text = "Ann's well-known cat isn't here. " * 80
    [row] = agts.count(texts=text, dimensions=True, queries={"a": "cat"}, tagger=agts.load(model))
    assert (row["words"], row["a"], row["mean_word_length"]) == (400, 200, 24 / 5)
    assert row["type_token"] == 100 * 5 / 400


def test_talk_is_involved_and_a_report_is_abstract():
    talk, report = agts.count(texts=[TALK, REPORT], dimensions=True)
    assert list(talk) == ["text", "words", *D, "genre", "distance"]
    assert talk["d1"] > 30 > -5 > report["d1"]
    assert report["d5"] > 5 > 0 > talk["d5"]


def test_each_genre_is_nearest_to_itself():
    assert [nearest_genre(each) for each in genres().values()] == [(each, 0) for each in genres()]


def test_a_short_text_gets_a_warning_and_no_score():
    with pytest.warns(match=r"2 texts are too short to score.*\(note, empty\)"):
        rows = agts.count(texts={"note": "Back soon.", "talk": TALK, "empty": ""}, dimensions=True)
    assert [(row["words"], row["d1"] is None) for row in rows] == [
        (2, True),
        (480, False),
        (0, True),
    ]


def test_a_group_has_the_mean_of_its_texts_and_joins_its_short_ones(tmp_path):
    half = len(TALK) // 2
    files = {"a/1": TALK, "a/2": REPORT, "b/1": TALK[:half], "b/2": TALK[half:], "c/1": "Yes."}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / f"{name}.txt").write_text(text)
    talk, report = agts.count(texts=[TALK, REPORT], dimensions=True)
    with pytest.warns(match="too short") as told:
        a, b, c = agts.count(tmp_path, dimensions=True, by="folder", spread=True)
    assert [a[d] for d in D] == pytest.approx([(talk[d] + report[d]) / 2 for d in D], abs=0.011)
    assert a["d1_sd"] == pytest.approx((talk["d1"] - report["d1"]) / 2**0.5, abs=0.02)
    assert [b[d] for d in D] == [talk[d] for d in D]
    assert (c["words"], c["d1"]) == (1, None)
    assert ["joined" in str(each.message) for each in told] == [True, False]


def test_a_query_with_a_feature_s_name_takes_its_place():
    [usual] = agts.count(texts=TALK, dimensions=True)
    [own] = agts.count(texts=TALK, dimensions=True, queries={"hedges": "guess"})
    assert own["d1"] - usual["d1"] == pytest.approx(1000 / 16 / 1.3, abs=0.02)


def test_a_corpus_file_scores_as_its_text_does_and_other_tables_are_refused(cli, tmp_path):
    (text := tmp_path / "talk.txt").write_text(REPORT + TALK * 80)
    cli("tag", text, "-o", corpus := tmp_path / "s.agts")
    assert cli("count", corpus, "--dimensions").out == cli("count", text, "--dimensions").out != ""
    assert "a table of its own" in cli("count", text, "--dimensions", "--of", "tag").err
