// Runs ANTLR's own interpreters, as antlr4-parse does, for many grammars in one JVM.
// Each line of input has, between tabs: the answer's file, a lexer grammar, a parser or combined grammar,
// a start rule and a text's file. Either grammar may be left empty; without a start rule the text is only cut.

import java.io.*;
import java.nio.file.*;
import java.util.*;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.*;
import org.antlr.v4.tool.*;

public class Antlr {
    static List<String> refusals = new ArrayList<>();

    static String quoted(String text) {
        StringBuilder out = new StringBuilder("\"");
        for (char c : String.valueOf(text).toCharArray())
            out.append(c < 32 || c > 126 || c == '"' || c == '\\' ? "\\u" + Integer.toHexString(c + 65536).substring(1) : c);
        return out + "\"";
    }

    static String listed(List<String> texts) {
        return texts.stream().map(Antlr::quoted).toList().toString();
    }

    static Grammar load(String path, Grammar lexer) {
        Tool tool = new Tool();
        tool.libDirectory = new File(path).getAbsoluteFile().getParent();
        tool.grammarEncoding = "UTF-8";
        tool.addListener(new ANTLRToolListener() {
            public void info(String message) {}
            public void warning(ANTLRMessage message) {}
            public void error(ANTLRMessage message) { refusals.add(message.getMessageTemplate(false).render()); }
        });
        var tree = tool.parseGrammar(path);
        Grammar grammar = lexer == null ? tool.createGrammar(tree) : new Grammar(tool, tree) {
            public void importTokensFromTokensFile() { importVocab(lexer); }
        };
        GrammarTransformPipeline.setGrammarPtr(grammar, tree);
        grammar.fileName = path;
        tool.process(grammar, false);
        return grammar;
    }

    static BaseErrorListener into(List<String> errors) {
        return new BaseErrorListener() {
            public void syntaxError(Recognizer<?, ?> who, Object at, int line, int column, String message, RecognitionException e) {
                errors.add(line + ":" + column + " " + message);
            }
        };
    }

    static String read(Path path) throws IOException {
        try {
            return Files.readString(path).replaceFirst("^\uFEFF", "");
        } catch (java.nio.charset.CharacterCodingException notUtf8) {
            return new String(Files.readAllBytes(path), "ISO-8859-1");
        }
    }

    static String answer(Grammar cutter, Grammar grammar, String start, String path) throws IOException {
        List<String> strays = new ArrayList<>(), errors = new ArrayList<>(), tokens = new ArrayList<>();
        String text = read(Path.of(path));
        LexerInterpreter lexer = cutter.createLexerInterpreter(CharStreams.fromString(text));
        lexer.removeErrorListeners();
        lexer.addErrorListener(into(strays));
        CommonTokenStream stream = new CommonTokenStream(lexer);
        stream.fill();
        for (Token token : stream.getTokens())
            if (token.getChannel() == 0 && token.getType() != Token.EOF) {
                String name = lexer.getVocabulary().getSymbolicName(token.getType());
                if (name == null || name.startsWith("T__")) name = lexer.getVocabulary().getDisplayName(token.getType());
                tokens.add("[" + quoted(name) + "," + token.getStartIndex() + "," + (token.getStopIndex() + 1) + "]");
            }
        String tree = "";
        if (!start.isEmpty()) {
            ParserInterpreter parser = grammar.createParserInterpreter(stream);
            parser.removeErrorListeners();
            parser.addErrorListener(into(errors));
            tree = parser.parse(grammar.getRule(start).index).toStringTree(parser);
        }
        return "{\"tokens\":" + tokens + ",\"strays\":" + listed(strays) + ",\"errors\":" + listed(errors) + ",\"tree\":" + quoted(tree) + "}";
    }

    public static void main(String[] arguments) throws IOException {
        BufferedReader jobs = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
        String loaded = "", line;
        Grammar lexer = null, grammar = null;
        while ((line = jobs.readLine()) != null) {
            String[] job = line.split("\t", -1);
            String result;
            try {
                if (!loaded.equals(job[1] + "\t" + job[2])) {
                    loaded = job[1] + "\t" + job[2];
                    refusals.clear();
                    lexer = grammar = null;
                    lexer = job[1].isEmpty() ? null : load(job[1], null);
                    grammar = job[2].isEmpty() ? null : load(job[2], lexer);
                }
                result = refusals.isEmpty() ? answer(lexer == null ? grammar : lexer, grammar, job[3], job[4]) : "{\"refused\":" + listed(refusals) + "}";
            } catch (Exception | StackOverflowError | OutOfMemoryError fault) {
                result = "{\"refused\":" + listed(refusals.isEmpty() ? List.of(fault.toString()) : refusals) + "}";
            }
            Files.writeString(Path.of(job[0]), result);
        }
    }
}
