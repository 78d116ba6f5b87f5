"""A small Logos grammar and a sentence for it, for the tests of the faces."""


def word(text, word_class, superset=1, group=20, subset=0, form=1):
    return f"{text} 0 0 1 {word_class} {superset} {group} {subset} {form}" + " 0" * 12 + "\n"


BOS, STOP = word("bos", 20, 1, 1), word(".", 20, 10, 10)
SENTENCE = BOS + word("der", 14, 5, 50, 101) + word("Bär", 1, 5, 91, form=8) + STOP

RULES = """\
stage tran1 as written
01 determiner alone
(14 -1 -1)
-1 0 999
02 determiner and verb
(14 -1 -1) (2 -1 -1)
-1 0 -2 0 999
02 determiner and noun
(14 -1 -1) (1 -1 -1)
-63 0 7 1 -34 -82 -82 -82 -82 999
02 never called
(10 5 1) (1 -1 -1)
-1 0 999
"""
TABLES = """\
stage tran1
30 table 7 noun first, then a constant
-2 0 500 0 -1 0 999
"""
MINI = """\
stage tran1
02 the other way round
(14 -1 -1) (1 -1 -1)
-1 0 600 0 -2 0 -34 -82 -82 -82 -82 999
"""
OPADR, OPADR_WITH_MINI = [1, 3, -500, 2, 4], [1, 2, -600, 3, 4]
FILES = {"rules.logos": RULES, "tables.logos": TABLES}


def write_grammar(folder):
    folder.mkdir(parents=True)
    for name, text in FILES.items():
        (folder / name).write_text(text, "utf-8")
    return folder
