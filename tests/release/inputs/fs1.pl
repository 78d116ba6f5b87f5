% -*- coding: utf-8 -*-

fstructure('John knows.',
	% Properties:
	[
	'rootcategory'('ROOT')
	],
	% Choices:
	[
	],
	% Equivalences:
	[
	],
	% Constraints:
	[
	cf(1,eq(attr(var(0),'PRED'),semform('know',2,[var(1)],[]))),
	cf(1,eq(attr(var(0),'SUBJ'),var(1))),
	cf(1,eq(attr(var(0),'VTYPE'),'main')),
	cf(1,eq(attr(var(1),'PRED'),semform('John',1,[],[]))),
	cf(1,eq(attr(var(1),'NUM'),'sg')),
	cf(1,eq(attr(var(1),'PERS'),'3'))
	],
	% C-Structure:
	[
	]).
