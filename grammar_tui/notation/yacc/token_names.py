"""What people mean by the names of their tokens. Names are in upper case, without underscores or affixes."""

import re
from collections import Counter
from functools import cache


def _table(text: str) -> dict[str, tuple[str, ...]]:
    """Of entries such as `NE NEQ → != <>`, which a line end or two spaces separate."""
    entries = (entry.split("→") for entry in re.split(r"\n|  +", text.strip()))
    return {name: tuple(meanings.split()) for names, meanings in entries for name in names.split()}


# Signs that also join into longer names, as in LESS_EQUALS.
_SIGNS = _table(r"""
PLUS ADD → +  MINUS SUB SUBTRACT DASH HYPHEN → -  STAR MUL MULT MULTIPLY TIMES ASTERISK ASTER → *
SLASH DIV DIVIDE → /  PERCENT PERC MOD MODULO MODULUS REM → %  CARET HAT XOR CIRCUMFLEX → ^  TILDE → ~
AMP AMPER AMPERSAND AND → &  PIPE BAR VBAR OR → |  BANG EXCL EXCLAM EXCLAMATION NOT → !
QUESTION QUEST QMARK QUESTIONMARK → ?  COLON → :  SEMI SEMIC SEMICOL SEMICOLON SCOLON → ;  COMMA → ,
DOT PERIOD POINT → .  AT → @  HASH SHARP POUND → #  DOLLAR → $  BACKSLASH → \  UNDERSCORE → _
LT LESS LESSTHAN LSS LESSER SMALLER → <  GT GREATER GREATERTHAN GTR GREAT MORE → >
EQ EQUAL EQUALS EQL ASSIGN ASGN ASSIGNMENT OREQUAL OREQUALS OREQ EQUALTO OREQUALTO → =
SHL LSH LSHIFT LSHFT SHIFTLEFT LEFTSHIFT → <<  SHR RSH RSHIFT RSHFT SHIFTRIGHT RIGHTSHIFT → >>
""")
# The first spelling is the usual one. The others hold unless another token has them.
_OPERATORS = _table(r"""
EQ EQUAL EQUALS EQL EQU EQUALTO → == =  EQLC DBLEQ ISEQUAL DEQ CEQ EQUALITY → ==
NE NEQ NEQUAL NOTEQ NOTEQUAL NOTEQUALS NOTEQUALTO ISNOTEQUAL DIFF UNEQUAL CNE → != <> /= ~=
LE LEQ LTE CLE → <=  GE GEQ GTE CGE → >=  CLT → <  CGT → >  SPACESHIP → <=>
ASSIGN ASSIGNMENT ASGN ASSGN BECOMES GETS → = :=  ASSIGNOP → = := += -= *= /= %= ^=
AND LAND LOGICALAND LOGICAND LOGAND BOOLAND → && &
OR LOR LOGICALOR LOGICOR LOGOR BOOLOR BOR → || |  NOT LNOT LOGICALNOT → ! ~
BITAND BAND BITWISEAND → &  BITOR BITWISEOR → |  BITXOR BXOR BITWISEXOR → ^  BITNOT BNOT COMPLEMENT → ~
INC INCR INCREMENT → ++  DEC DECR DECREMENT → --  POW POWER EXP EXPONENT → ** ^  POWEQ → **= ^=
UMINUS NEG UNARYMINUS → -  UPLUS → +  LEFTOP → <<  RIGHTOP → >>  LEFTASSIGN → <<=  RIGHTASSIGN → >>=
ARROW RARROW RIGHTARROW → -> =>  PTR → ->  DARROW FATARROW DOUBLEARROW IMPLIES → => ->  LARROW LEFTARROW → <-
ELLIPSIS DOTS → ...  RANGE INTERVAL → ..  SCOPE TYPECAST CONS → ::  CONCAT → .. || ++  APPEND → >>
EQLREGEX → =~  NEQREGEX → !~  MATCHOP → ~ !~  LANGLE → <  RANGLE → >  INDIRECT → $  LAMBDA → \
RELOP REL COMPARISON CMP COMPARE COMPOP → < <= > >= == != <> =  EQOP → == !=
ADDOP → + - ||  MULOP MULTOP → * / % &&  BINOP → + - * / %  ASGNOP OPASGN → = += -= *= /= %= ^= |= &= ||= &&=
INCOP → ++ --  LOGOP → && ||  SHIFTOP → << >>
""")
_BRACKETS = _table("""
P PAR PAREN PARENS PARENT PARENTHESIS PARENTHESES ROUND RB → ()  B BR BRA BRAC → {} [] ()
BRACE BRACES C CURL CURLY CURLYBRACE CURLYBRACKET CB CBRACE CBRACKET → {}  BRACKET BRACK → [] {} ()
SQUARE SQ SB SQB SQUAREBRACKET SBRACKET SQBRACKET SQBRACK → []
""")
_SIDES = (("L", "LEFT", "OPEN", "O"), ("R", "RIGHT", "CLOSE", "C"))
for _side, _words in enumerate(_SIDES):
    for _name, _pairs in _BRACKETS.items():
        for _whole in (*(word + _name for word in _words), *(_name + word for word in _words[1:3])):
            if len(_whole) > 2 or _whole[0] in "LR":
                _OPERATORS.setdefault(_whole, tuple(pair[_side] for pair in _pairs))

_VALUE = "(?:LIT|LITERAL|CON|CST|CTE|CONST|CONSTANT|VAL|VALUE|NUM|NUMBER)"
_TYPES = {
    "integer": "I|INT|INTEGER|DEC|DECIMAL|NAT|L",
    "float": "F|D|FLOAT|REAL|DOUBLE|FLOATING|FLOATINGPOINT|FLT",
    "string": "S|STR|STRING",
    "character": "C|CHR|CHAR|CHARACTER",
    "boolean": "B(?=VAL)|BOOL|BOOLEAN",
    "number": "NUM|NUMBER|NUMERIC",
}
_SURE = [
    ("identifier", "ID|IDF|IDENT|IDENTIFIER|IDENTIFICADOR|VARIABLE|VARNAME|OBJECTID|LIDENT|LOCALVARIABLEORMETHOD"),
    ("number", "NUM|NUMBER|NUMERAL|NUMERO|NUMB|CONSTVAL"),
    ("integer", "DIGITS|INUM|NATURAL"),
    ("digit", "DIGIT"),
    ("letter", "LETTER"),
    ("string", "(?:QUOTED|TEXT|Q)STRING"),
    ("hexadecimal", f"HEX{_VALUE}?"),
    ("line end", "NL|NEWLINE|EOL|ENDL|CR|LF|CRLF|ENDOFLINE|LINEBREAK"),
    ("end", "EOF|ENDOFFILE|ENDMARKER|EOI|ENDOFINPUT"),
    ("type name", "TYPEDEFNAME|TYPENAME|TYPEID|TYPEIDENTIFIER|USERTYPE|CLASSNAME"),
    ("function name", "CALL|FUN|FNCT|FUNC|FUNCTION|BLTIN|BUILTIN"),
    ("metric name", "METRICIDENTIFIER"),
    ("qualified name", "NAMESPACEDNAME"),
    ("full name", "FULLYQUALIFIEDNAME"),
    ("$name", "BINDING|GVAR|GLOBALVARIABLE|STRINGIDENTIFIER(?:WITHWILDCARD)?"),
    ("#name", "STRINGCOUNT"),
    ("@name", "INSTANCEVARIABLE|STRINGOFFSET|FORMAT"),
    (".name", "FIELD"),
    ("parameter", "PARAM"),
    ("duration", "DURATION"),
    ("regex", "REGEX|REGEXP|REGEXPR|REGULAREXPRESSION"),
    ("hex string", "HEXSTRING"),
    ("address", "HID|IPADDR|IPADDRESS"),
    ("quote", ".*STRING(?:START|END)"),
    ("string text", ".*STRINGTEXT"),
    ("comment", "COMMENT"),
    ("operator", "OP|OPERATOR"),
    *((kind, f"(?:{names}){_VALUE}|{_VALUE}(?:{names})") for kind, names in _TYPES.items()),
]
# As often a keyword.
_DOUBTFUL = [
    ("identifier", "NAME|VAR|WORD|SYMBOL|SYM|ATOM"),
    ("integer", "INT|INTEGER|NAT"),
    ("float", "FLOAT|REAL|DOUBLE|DECIMAL"),
    ("string", "STRING|STR|TEXT"),
    ("character", "CHAR|CHARACTER"),
    ("boolean", "BOOL|BOOLEAN"),
    ("number", "CONSTANT|LITERAL|VALUE|CONST"),
]
_PREFIX = re.compile(
    r"(?i:T|TK|TOK|TOKEN|KW|K|KEY|KEYWORD|MODIFIER|RW|OP|OPER|OPERATOR|SYM|LEX|YY|L|S|P)_+|[tkT](?=[A-Z][a-z])|[tk](?=[A-Z])"
)
_SUFFIX = re.compile(r"(?i)_+(?:P|T|TK|TOK|TOKEN|KW|KEYWORD|SYM|SYMBOL|LA|OP|SIGN)\Z")
_KEYWORD = re.compile(r"(?i)(?:KW|K|KEYWORD|RW)_|.*_(?:P|KW|KEYWORD|LA)\Z")

RESERVED = frozenset(
    """if then else elif elsif while do for return break continue switch case default goto struct union enum typedef
    int char float double void long short unsigned signed const static sizeof extern class def let begin end fi and or
    not true false select from where function procedure repeat until""".split()
)
OTHER_WORDS = _table("""
BOOL → _Bool boolean  COMPLEX → _Complex  IMAGINARY → _Imaginary  ALIGNAS → _Alignas  ALIGNOF → _Alignof
ATOMIC → _Atomic  GENERIC → _Generic  NORETURN → _Noreturn  STATICASSERT → _Static_assert
THREADLOCAL → _Thread_local  FUNCNAME → __func__  FUNC → function  LAND → and  LOR → or  LUNLESS → unless
INT → integer  STR → string  INTEGER → int  BOOLEAN → bool  PROC → procedure  ELSEIF → elif elsif
BEG BEGINS BBEGIN PBEGIN MYBEGIN BEGINN BEGINBLOCK → begin  ENDS EEND PEND MYEND ENDBLOCK → end
""")


def stems(name: str) -> list[str]:
    """The name, and then with less and less of what only marks it as a token: T_PLUS, PLUS."""
    found = [name, name.strip("_")]
    if prefix := _PREFIX.match(found[-1]):
        found.append(found[-1][prefix.end() :])
    found.append(_SUFFIX.sub("", found[-1]))
    return [stem for stem in dict.fromkeys(found) if stem]


def unglued(name: str) -> list[str]:
    """TPLUS as PLUS, and IFSYM as IF. Many words begin or end so, so the result must be one that we know."""
    if _is_known(name):
        return []
    rests = [name.removeprefix(start) for start in ("TOK", "TK", "KW", "T", "X")]
    rests += [name.removesuffix(end) for end in ("TOKEN", "TOK", "SYM", "SY", "KW", "T")]
    known = (r for r in rests if r.lower() in RESERVED or (len(r) > 2 and (signs_of(r) or class_of(r))))
    return list(known)[:1]


def shared_affixes(names: list[str]) -> re.Pattern[str] | None:
    """A file's own marks, as in KWD_IF or IFKEY: those that leave something known of three names or more."""
    votes: Counter[str] = Counter()
    for name in names:
        if len(name) < 40 and not any(map(_is_known, stems(name))):
            for cut in range(1, len(name)):
                head, tail = name[:cut], name[cut:]
                if head.endswith("_") and _is_known(tail) and squashed(head) not in ("END", "ELSE", "NO"):
                    votes["^" + re.escape(head)] += 1
                if _is_known(head) and (tail[0] == "_" or (len(tail) > 1 and head.lower() in RESERVED)):
                    votes[re.escape(tail) + "$"] += 1
    marks = sorted((mark for mark, number in votes.items() if number > 2), key=len, reverse=True)
    return re.compile("|".join(marks)) if marks else None


def _is_known(name: str) -> bool:
    return bool(name.lower() in RESERVED or signs_of(name) or class_of(name))


def squashed(name: str) -> str:
    return re.sub(r"[\W_]", "", name).upper()


def marked_as_keyword(name: str) -> bool:
    return bool(_KEYWORD.match(name))


def class_of(name: str) -> tuple[str, bool] | None:
    """The class of text, and whether the name leaves no doubt."""
    name = squashed(name)
    for table in (_SURE, _DOUBTFUL):
        for kind, pattern in table:
            if re.fullmatch(pattern, name):
                return kind, table is _SURE
    return None


def signs_of(name: str) -> tuple[str, ...]:
    whole = squashed(name)
    if whole in _OPERATORS and not (whole in ("EQOP", "INCOP", "ADDOP", "MULOP") and "_" in name):
        return _OPERATORS[whole]
    if whole.endswith("OP") and whole[:-2] in _OPERATORS:
        return _OPERATORS[whole[:-2]]
    if whole.startswith("DOUBLE") and whole[6:] in _SIGNS:
        return (_SIGNS[whole[6:]][0] * 2,)
    joined = _joined(whole.removeprefix("BIT").removesuffix("OP")) if len(whole) < 40 else None
    return (joined,) if joined else ()


@cache
def _joined(name: str) -> str | None:
    if name in _SIGNS:
        return _SIGNS[name][0]
    for cut in range(len(name) - 2, 1, -1):
        if name[:cut] in _SIGNS and (rest := _joined(name[cut:])):
            return _SIGNS[name[:cut]][0] + rest
    return None
