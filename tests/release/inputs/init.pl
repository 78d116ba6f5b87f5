:- set_transfer_option(no_select, 1).
