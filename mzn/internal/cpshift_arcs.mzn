% The table of an and/or graph, whose columns cpshift_graph.mzn describes.

include "cpshift_arrays.mzn";

int: cpshift_head = 1;
int: cpshift_left = 2;
int: cpshift_right = 3;
int: cpshift_cost = 4;
int: cpshift_symbol = 5;
int: cpshift_start = 6;
int: cpshift_length = 7;

% The graph whose rows follow each other in `cells`.
function array[int, int] of int: cpshift_table(array[int] of int: cells) =
  array2d(1..length(cells) div 7, 1..7, cells);

function array[int] of int: cpshift_column(array[int, int] of int: graph, int: column) =
  [graph[a, column] | a in index_set_1of2(graph)];

% The arcs that write a run.
function array[int] of int: cpshift_runs(array[int, int] of int: graph) =
  [a | a in index_set_1of2(graph) where graph[a, cpshift_length] > 0];

function set of int: cpshift_symbols(array[int, int] of int: graph) =
  {graph[a, cpshift_symbol] | a in cpshift_runs(graph)};

% The positions, from 1, that an arc writes.
function set of int: cpshift_span(array[int, int] of int: graph, int: a) =
  graph[a, cpshift_start] + 1..graph[a, cpshift_start] + graph[a, cpshift_length];

% The arcs that write each position and symbol.
function array[int, int] of set of int: cpshift_writers(array[int, int] of int: graph, int: n, set of int: symbols) =
  let {
    array[int] of int: runs = cpshift_runs(graph);
    array[int] of int: arc = [a | a in runs, i in cpshift_span(graph, a)];
    array[int] of int: cell =
      [(i - 1) * card(symbols) + graph[a, cpshift_symbol] - min(symbols) | a in runs, i in cpshift_span(graph, a)];
  } in array2d(1..n, symbols, [{arc[e] | e in entries} | entries in cpshift_index(cell, 0..n * card(symbols) - 1)]);

test cpshift_check_table(string: who, array[int, int] of int: graph) =
  if length(graph) = 0 then true else
    assert(index_set_2of2(graph) = 1..7 /\ min(index_set_1of2(graph)) = 1,
           who ++ ": graph must have rows from 1 and the columns 1..7",
    assert(min(cpshift_column(graph, cpshift_head)) = 1 /\
           min(cpshift_column(graph, cpshift_left) ++ cpshift_column(graph, cpshift_right)) >= 0,
           who ++ ": the nodes of graph must be numbered from its root, 1, with 0 for no child"))
  endif;

test cpshift_check_graph(string: who, array[int, int] of int: graph, int: n) =
  if cpshift_check_table(who, graph) /\ length(graph) > 0 then
    assert(array_union(a in cpshift_runs(graph))(cpshift_span(graph, a)) = 1..n,
           who ++ ": graph does not span the \(n) positions given")
  endif;
