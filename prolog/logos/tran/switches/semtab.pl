:- module(logos_semtab, [call_semtab/5]).
:- use_module('../state').
call_semtab(_,_,_,_,next) :- set_cell(2,0).
