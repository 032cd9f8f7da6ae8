% From a table of productions, as cpshift_grammar.mzn describes it, to a graph.

include "cpshift_checks.mzn";
include "cpshift_grammar_arcs.mzn";

% Every symbol in the table.
function set of int: cpshift_named(array[int, int] of opt int: productions) =
  {deopt(s) | s in productions where occurs(s)};

% The graph of the words that take their symbol at each position from `domains`.
function array[int, int] of int: cpshift_production_arcs(
    array[int] of set of int: domains, int: start, array[int, int] of opt int: productions,
    array[int] of set of int: lengths, array[int] of set of int: starts, array[int] of int: production_cost) =
  let {
    string: who = "cpshift_grammar";
    set of int: rows = index_set_1of2(productions);
    set of int: columns = index_set_2of2(productions);
    constraint assert(length(productions) > 0, who ++ ": productions is empty");
    constraint cpshift_check_index(who, "lengths", index_set(lengths), rows, "the productions");
    constraint cpshift_check_index(who, "starts", index_set(starts), rows, "the productions");
    constraint cpshift_check_index(who, "production_cost", index_set(production_cost), rows, "the productions");
    array[int] of int: head = [
      assert(occurs(productions[p, min(columns)]), who ++ ": production \(p) has no head",
             deopt(productions[p, min(columns)]))
    | p in rows];
    constraint assert(start in array2set(head), who ++ ": start heads no production");
    array[int] of set of int: filled =
      [{c | c in columns where c > min(columns) /\ occurs(productions[p, c])} | p in rows];
    array[int, int] of int: body = array2d(index_set(head), 1..card(columns), [
      s | p in rows, given in [filled[p - min(rows) + 1]],
          s in [deopt(productions[p, c]) | c in given] ++ [0 | c in columns diff given]]);
  } in cpshift_grammar_arcs(domains, start, head, body, [card(given) | given in filled], array1d(lengths),
                            array1d(starts), array1d(production_cost));

% The graph of the words that the domains of x allow.
function array[int, int] of int: cpshift_parse(
    array[int] of var int: x, int: start, array[int, int] of opt int: productions, array[int] of set of int: lengths,
    array[int] of set of int: starts, array[int] of int: production_cost) =
  let { set of int: symbols = cpshift_named(productions) } in
  cpshift_production_arcs([cpshift_domain(letter, symbols) | letter in x], start, productions, lengths,
                          starts, production_cost);

function array[int, int] of int: cpshift_parse(
    array[int] of var int: x, int: start, array[int, int] of opt int: productions, array[int] of set of int: lengths,
    array[int] of set of int: starts) =
  cpshift_parse(x, start, productions, lengths, starts, arrayXd(lengths, [0 | allowed in lengths]));
