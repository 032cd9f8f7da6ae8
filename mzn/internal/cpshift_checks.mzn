% Assertions on the arguments of the front predicates. `who` names the caller in the message.

include "cpshift_enums.mzn";

test cpshift_check_transitions(string: who, set of int: from, set of int: symbol, set of int: to) =
  assert(symbol = from /\ to = from,
         who ++ ": from, symbol and to must have the same index set, with an entry per transition");

test cpshift_check_index(string: who, string: argument, set of int: found, set of int: wanted, string: what) =
  assert(found = wanted, who ++ ": " ++ argument ++ " must be indexed by " ++ what ++ ", \(wanted), not \(found)");

test cpshift_check_symbols(string: who, string: argument, set of int: found, set of int: used) =
  assert(used subset found, who ++ ": " ++ argument ++ " has no column for the symbols \(used diff found)");

test cpshift_check_symbol_cost(string: who, array[int, int] of int: symbol_cost, set of int: positions,
                               set of int: used) =
  cpshift_check_index(who, "symbol_cost", index_set_1of2(symbol_cost), positions, "the positions of x") /\
  (card(positions) = 0 \/ cpshift_check_symbols(who, "symbol_cost", index_set_2of2(symbol_cost), used));
