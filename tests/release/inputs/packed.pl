% -*- coding: utf-8 -*-

fstructure('Mary saw the man with a telescope.',
	% Properties:
	[
	'rootcategory'('ROOT')
	],
	% Choices:
	[
	choice([A1,A2], 1)
	],
	% Equivalences:
	[
	],
	% Constraints:
	[
	cf(1,eq(attr(var(0),'PRED'),semform('see',2,[var(1),var(2)],[]))),
	cf(1,eq(attr(var(0),'SUBJ'),var(1))),
	cf(1,eq(attr(var(0),'OBJ'),var(2))),
	cf(A1,eq(attr(var(0),'ADJUNCT'),var(4))),
	cf(1,eq(attr(var(0),'TNS-ASP'),var(8))),
	cf(1,eq(attr(var(0),'VTYPE'),'main')),
	cf(1,eq(attr(var(1),'PRED'),semform('Mary',1,[],[]))),
	cf(1,eq(attr(var(1),'NTYPE'),'proper')),
	cf(1,eq(attr(var(1),'NUM'),'sg')),
	cf(1,eq(attr(var(1),'PERS'),'3')),
	cf(1,eq(attr(var(2),'PRED'),semform('man',4,[],[]))),
	cf(A2,eq(attr(var(2),'ADJUNCT'),var(4))),
	cf(1,eq(attr(var(2),'DET'),var(3))),
	cf(1,eq(attr(var(2),'NTYPE'),'common')),
	cf(1,eq(attr(var(2),'NUM'),'sg')),
	cf(1,eq(attr(var(3),'PRED'),semform('the',3,[],[]))),
	cf(1,in_set(var(5),var(4))),
	cf(1,eq(attr(var(5),'PRED'),semform('with',5,[var(6)],[]))),
	cf(1,eq(attr(var(5),'OBJ'),var(6))),
	cf(1,eq(attr(var(6),'PRED'),semform('telescope',7,[],[]))),
	cf(1,eq(attr(var(6),'DET'),var(7))),
	cf(1,eq(attr(var(6),'NTYPE'),'common')),
	cf(1,eq(attr(var(6),'NUM'),'sg')),
	cf(1,eq(attr(var(7),'PRED'),semform('a',6,[],[]))),
	cf(1,eq(attr(var(8),'PROG'),'-')),
	cf(1,eq(attr(var(8),'TENSE'),'past'))
	],
	% C-Structure:
	[
	]).
