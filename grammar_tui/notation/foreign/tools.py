"""What the files of other parser and scanner generators look like.

Each sign is matched from the first word of a line. To keep the search linear, no sign has two
open-ended repeats that can take the same characters, unless the first is possessive.
"""

import re
from collections.abc import Callable
from typing import NamedTuple


class Tool(NamedTuple):
    name: str
    extensions: tuple[str, ...] = ()  # only those that nobody would give a plain grammar
    signs: tuple[str, ...] = ()  # lines that no BNF or EBNF would hold
    dialect: tuple[str, ...] = ()  # lines that no yacc file would hold outside its code
    needs: str = ""  # a sign counts only if this is found too
    unless: Callable[[str], bool] | None = None


def _has_our_rules(text: str) -> bool:
    """With rules such as these, a line like `x <- e` or `n = 2*k` is part of one."""
    return bool(re.search(r"(?m)^[^\s#/;]\S* *+(?:->|→|::=)", text))


_HAPPY = r"(?:> *+)?%(?:tokentype|monad|lexer) *+\{"

# The first that fits is named.
TOOLS = [
    Tool(
        "Racc",
        (".racc", ".ry"),
        signs=(r"class ++[A-Z][\w:]*+(?: *+< *+[\w:]++)?[ \t]*+(?:#|$)",),
        needs=r"^[ \t]*+rule(?:[ \t]*+(?:#|$)|[ \t]++\w++\s*+:)",
    ),
    Tool(
        "LALRPOP",
        (".lalrpop",),
        signs=(
            r"grammar(?:<[^>\n]*+>)?(?:;|\(\s*+\w++ *+:)|grammar<'\w",
            r"pub(?:\(\w++\))? ++[A-Z]\w*+ *+(?::[^=\n]++)?= ",
            r"[A-Z]\w*+: (?:\(\)|[iuf]\d\d|(?:Box|Vec|Option)<[^=\n]*>) = \{",
        ),
        needs=r"=>|= *+\{ *+$|^[ \t]*+(?:pub\b|\w++: .* = )",
    ),
    Tool(
        "ANTLR 2 or 3, or ANTLR 4 without its line `grammar Name;`",
        (".g3",),
        signs=(
            r"tree grammar \w++ *+;|fragment ++[A-Z]\w*+\s*+:",
            r"[A-Z]\w*+\s*+:.*-> *+(?:skip|channel\(\w++\)) *+;",
            r"class \w++ extends (?:Tree)?(?:Parser|Lexer) *+;",
        ),
    ),
    Tool(
        "tree-sitter",
        (".js",),
        signs=(r"(?:module\.exports *+=|export default) *+grammar\(", r'"type": *+"(?:SEQ|CHOICE|SYMBOL)"'),
    ),
    Tool("Happy", (".ly",), signs=(_HAPPY, r"> *+%(?:name|token)\b"), dialect=(_HAPPY, r"\w++\s*+:: *+\{")),
    Tool(
        "grmtools",
        dialect=(
            r"%(?:grmtools|avoid_insert|expect-unused|epp|actiontype|implicit_tokens)\b",
            r"\w++ *+-> *+(?:\(.*\)|[\w:&]++<.*>|[iuf](?:\d++|size)|bool|[A-Z]\w++)\s*+:(?!:)",
        ),
    ),
    Tool(
        "Lemon",
        (".lemon",),
        signs=(
            r"%(?:token_type|token_prefix|extra_argument|syntax_error|start_symbol|include *+\{)",
            r"\w++\(\w++\) *+::=.*\. *+(?:\[\w++\] *+)?\{",
            r"\w++ *+::=[\w ()|]*+\. *+\[[A-Z_]++\] *+(?:\{|$)",
        ),
        dialect=(r"\w++(?:\(\w++\))? *+::=.*\. *+(?:\{|$)",),  # which is also BNF, but never yacc
    ),
    Tool("ML-Yacc", dialect=(r"%(?:eop|noshift|pos) ++\w", r"%(?:non)?term\s++\w++(?: of |\s*+\|)")),
    Tool(
        "JFlex",
        (".jflex",),
        dialect=(r"%(?:unicode|cup|standalone|column|byaccj)\b|%%\s++%(?:class|public|int)\b", "<YYINITIAL>"),
    ),
    Tool(
        "flex",
        (".l", ".lex", ".flex", ".lpp", ".lxx"),
        dialect=(
            r"%option ++\w|%[xs] ++\w",
            r"(?:\w++[ \t]++)?\[(?:\^|[^\]\n]{0,40}(?:a-z|A-Z|0-9|\\[nt]))",
            r'%%\s*+(?:"[^"\n]*+"|\{ ++\}[+*]?)[ \t]++(?:\{|return\b)',
        ),
    ),
    Tool(
        "Lrama",
        dialect=(
            r"%rule\s|%no-stdlib\b",
            r".*\b(?:i?option|(?:separated_)?(?:nonempty_)?list|preceded|terminated|delimited)\(",
        ),
        needs=r"\$\$|%rule|%union|#include",
    ),
    Tool("JavaCC", (".jj", ".jjt"), signs=(r"PARSER_BEGIN *+\(", r"void ++\w++ *+\( *+\)\s*+:\s*+\{")),
    Tool("GOLD", signs=(r'"(?:Start Symbol|Case Sensitive)" *+=',)),
    Tool(
        "BNFC",
        (".lbnf",),
        signs=(
            r"(?!Rule|Prod\d)[A-Z]++[a-z]{2}\w*+ *+\. ++[A-Z]\w*+ *+::=.*; *+$",
            r'coercions \w++ \d++ *+;|(?:separator|terminator) ++(?:nonempty )?[A-Z]\w*+ ++"[^"\n]*+" *+;',
        ),
        needs="::=",
    ),
    Tool(
        "nearley",
        (".ne",),
        signs=(r'@\{%|@(?:builtin|include) ++"|@lexer \w', r".*\s\{%\s*+(?:id *+%\}|\w++ *+=>|function\b|\([\w\[)])"),
        needs="->",
    ),
    Tool("Coco/R", (".atg",), signs=(r"COMPILER ++\w",), needs=r"^[ \t]*+PRODUCTIONS\b"),
    Tool(
        "SableCC",
        (".sablecc", ".scc"),
        signs=(r"Package [\w.]++ *+;|Ignored Tokens\b|Helpers[ \t]*+$", r"Tokens\s++\w++ *+= *+['\[].*;"),
        needs=r"^[ \t]*+Productions\s++\w++\s*+[={]",
    ),
    Tool("yecc", (".yrl",), signs=(r"Rootsymbol ++\w++ *+\.",), dialect=(r"Rootsymbol ++\w++ *+\.",)),
    Tool("Xtext", (".xtext",), signs=(r"grammar \w++\.[\w.]++\s++(?:with|hidden)\b",)),
    Tool("Lezer", signs=(r"@top ++\w++ *+\{",)),
    Tool("ocamllex", (".mll",), signs=(r"rule \w[\w ]*+=\s*+parse\s*+[|\['\"]",)),
    Tool(
        "PEG",
        (".peg", ".pegjs", ".peggy", ".pest", ".ohm"),
        signs=(
            r"\w++ ++(?:<-|←) |\w++ *+= *+[_@$]?\{[^}\n]* ~ ",
            r"[a-z_]++\[\w++\*?\](?: \(memo\))?:\s++(?:\| )?[a-z]\w*+=",  # CPython's
            r"(?:\w++ *+)?[=/] (?=.*\w:[\w(\[\"]).*\{\s*+return\b",
        ),
        unless=_has_our_rules,
    ),
]
