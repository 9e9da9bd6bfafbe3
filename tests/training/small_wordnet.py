"""A few invented entries in WordNet's file format."""

FILES = {
    "data.noun": """\
  1 The licence is indented.
00000001 05 n 03 doe 0 goose 0 Anser 0 000 | an animal
00000002 06 n 03 kettle 0 tea_kettle 0 inch 0 000 | a thing
00000003 23 n 01 in 0 000 | a length
00000004 15 n 01 Tromso 0 001 @i 00000002 n 0000 | a town
""",
    "data.verb": """\
00000001 30 v 04 sing 0 singe 0 boil 0 hop 0 000 | an act
00000002 30 v 03 hope 0 flee 0 kettle 0 000 | an act
""",
    "data.adj": "00000001 00 a 02 galore(ip) 0 Peruvian 0 000 | a quality\n",
    "data.adv": "00000001 02 r 01 aloft 0 000 | a place\n",
    "noun.exc": "geese goose\ngas gas\n",
    "verb.exc": "fled flee\nhopped hop\nhopping hop\nsang sing\n",
    "adj.exc": "",
    "adv.exc": "",
    "cntlist.rev": "boil%2:30:00:: 1 6\nsing%2:36:00:: 1 40\n",
}


def small_wordnet(parent):
    folder = parent / "wordnet"
    folder.mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return folder
