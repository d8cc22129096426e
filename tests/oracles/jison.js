// Reads [{grammar, texts}] and prints Jison's table for each, with the tokens of each text.
// Only a lexer that is given texts is built, and so run.
const from = require("module").createRequire(process.argv[2]);
const jison = from("./jison.js"), reader = from("ebnf-parser"), Lexer = from("jison-lex");
jison.print = console.log = () => {};

function tokens(lex, text, names) {
  const lexer = new Lexer(JSON.parse(JSON.stringify(lex)), null, names).setInput(text), found = [];
  try {
    for (let token; (token = lexer.lex()) !== 1 && found.length < 10000; ) found.push(names[token] || token);
  } catch (error) {
    found.push(null);
  }
  return found;
}

function report({ grammar, texts }) {
  let generator, lex;
  try {
    const read = reader.parse(grammar);
    lex = read.lex;
    delete read.lex;
    generator = new jison.Generator(read, { type: "lalr" });
  } catch (error) {
    return { error: String(error) };
  }
  const names = Object.fromEntries(Object.entries(generator.symbols_).map(([name, number]) => [number, name]));
  const cell = (c) => (c === undefined ? "err" : typeof c === "number" ? c : [, c[1], "r" + c[1], "acc"][c[0]]);
  return {
    rules: generator.productions.slice(1).map((rule) => [rule.symbol, rule.handle.filter(Boolean)]),
    conflicts: generator.conflicts,
    table: generator.table.map((row) => Object.fromEntries(Object.entries(row).map(([n, c]) => [names[n], cell(c)]))),
    lookaheads: generator.states._items.map((state) =>
      Object.fromEntries(state.reductions.map((item) => [item.production.id, generator.lookAheads(state, item)])),
    ),
    tokens: texts.map((text) => tokens(lex, text, generator.terminals_)),
  };
}

process.stdout.write(JSON.stringify(JSON.parse(require("fs").readFileSync(0, "utf8")).map(report)));
