// ANTLR 4: precedence by order, and a dangling else that ANTLR settles in silence
// Example input: if a then if b then x = -y ^ 2 ^ n * 3; else print x + 1, 'done';
grammar script;

script : statement* EOF ;

statement
    : 'if' expr 'then' statement ('else' statement)?  # If
    | 'print' values+=expr (',' values+=expr)* ';'    # Print
    | name=ID '=' expr ';'                            # Assign
    ;

expr
    : <assoc=right> expr '^' expr  # Power
    | '-' expr                     # Negate
    | expr op=('*' | '/') expr     # Product
    | expr op=('+' | '-') expr     # Sum
    | '(' expr ')'                 # Brackets
    | (ID | NUMBER | STRING)       # Atom
    ;

ID      : LETTER (LETTER | DIGIT)* ;
NUMBER  : DIGIT+ ('.' DIGIT+)? ;
STRING  : '\'' ~['\r\n]* '\'' ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
SPACE   : [ \t\r\n]+ -> skip ;

fragment LETTER : [a-zA-Z_] ;
fragment DIGIT  : [0-9] ;
