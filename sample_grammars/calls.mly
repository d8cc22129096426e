(* Menhir: a list whose last comma is optional *)
(* Press x for the conflict, and then look at its fixes. *)
(* Example input: max(1 + 2 * 3, 4) *)

%token <int> INT
%token <string> ID
%token PLUS "+" TIMES "*" COMMA "," LPAREN "(" RPAREN ")" EOF

%left "+"
%left "*"

%start <int> main

%%

main:
  | e = expr EOF { e }

expr:
  | n = INT { n }
  | a = expr f = operator b = expr { f a b }
  | ID "(" xs = separated_list(",", expr) ","? ")" { List.fold_left max 0 xs }

%inline operator:
  | "+" { ( + ) }
  | "*" { ( * ) }
