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
	cf(1,eq(attr(var(0),'OBJ'),var(2))),
	cf(1,eq(attr(var(0),'PRED'),semform('savoir',2,[var(1),var(2)],[]))),
	cf(1,eq(attr(var(0),'SUBJ'),var(1))),
	cf(1,eq(attr(var(0),'VTYPE'),'main')),
	cf(1,eq(attr(var(1),'NUM'),'sg')),
	cf(1,eq(attr(var(1),'PERS'),'3')),
	cf(1,eq(attr(var(1),'PRED'),semform('Jean',1,[],[]))),
	cf(1,eq(attr(var(2),'GEND'),'masc')),
	cf(1,eq(attr(var(2),'NUM'),'sg')),
	cf(1,eq(attr(var(2),'PERS'),'3')),
	cf(1,eq(attr(var(2),'PRED'),semform('pro',3,[],[])))
	],
	% C-Structure:
	[
	]).
