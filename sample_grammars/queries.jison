// A Jison file with its own lexer, and operators that lack a precedence
// Example input: tag = "new" and not size in (1, 2) or order = 3

%lex
%options case-insensitive
%%
\s+             /* skip */
"and"           return 'AND';
"or"            return 'OR';
"not"           return 'NOT';
"in"            return 'IN';
[a-z]+          return 'NAME';
[0-9]+          return 'NUMBER';
\"[^"]*\"       return 'STRING';
[=(),]          return yytext;
/lex

%ebnf

%%

query
    : query AND query  -> {all: [$1, $3]}
    | query OR query   -> {any: [$1, $3]}
    | NOT query        -> {none: [$2]}
    | NAME '=' value   -> {field: $NAME, values: [$value]}
    | NAME IN '(' value[first] more* ')'  -> {field: $NAME, values: [$first].concat($5)}
    ;

more
    : ',' value  -> $value
    ;

value
    : NUMBER  -> Number($1)
    | STRING  -> $1.slice(1, -1)
    ;
