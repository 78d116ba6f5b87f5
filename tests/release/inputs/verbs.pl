verb(see, 2, voir).
verb(see, 1, f(a, [b, 'C'])).
