% The shifts of a shop, as a grammar in the data.

Symbol: start;
array[int, int] of opt Symbol: productions;
array[int] of set of int: lengths;
array[int] of set of int: starts;
array[int] of int: production_cost;

array[int, int] of opt int: table = cpshift_productions(productions);
