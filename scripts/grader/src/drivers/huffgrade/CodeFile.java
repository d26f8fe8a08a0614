package huffgrade;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Scanner;

/**
 * Does what the main programs of CSE 143 and CSE 123 do: {@code CodeFile CLASS encode|decode INPUT
 * CODES OUTPUT}. The student's class writes and reads the code file, and decodes. A class with
 * {@code translate} is from a term without an end symbol.
 */
public final class CodeFile {
  private static final int END = 256;

  private CodeFile() {}

  /** Exits even if the submission has left a thread behind. */
  public static void main(String[] args) throws IOException {
    try {
      Class<?> type = Class.forName(args[0]);
      if (args[1].equals("encode")) {
        encode(type, args[2], args[3], args[4]);
      } else {
        decode(type, args[2], args[3], args[4]);
      }
    } catch (ReflectiveOperationException | LinkageError | IllegalArgumentException e) {
      Call.fail(e);
    }
    System.exit(0);
  }

  private static boolean hasEnd(Class<?> type) {
    boolean isOfLaterTerm = Call.has(type, "translate", 2) || Call.has(type, "save", 1);
    return !isOfLaterTerm || Call.has(type, "decode", 3);
  }

  private static void encode(Class<?> type, String input, String codesPath, String output)
      throws IOException, ReflectiveOperationException {
    byte[] text = Files.readAllBytes(Paths.get(input));
    int[] counts = new int[END];
    for (byte symbol : text) {
      counts[symbol & 255]++;
    }
    boolean hasEnd = hasEnd(type);
    try (PrintStream out = new PrintStream(codesPath)) {
      Call.invoke(Call.make(type, (Object) counts), hasEnd ? "write" : "save", out);
    }

    String[] codes = readCodes(codesPath);
    BitSet bits = new BitSet();
    int length = 0;
    for (int i = 0; i < text.length + (hasEnd ? 1 : 0); i++) {
      int symbol = i < text.length ? text[i] & 255 : END;
      if (codes[symbol] == null) {
        refuse("has no code for symbol " + symbol);
      }
      for (char digit : codes[symbol].toCharArray()) {
        bits.set(length++, digit == '1');
      }
    }
    try (OutputStream out = Files.newOutputStream(Paths.get(output))) {
      if (!hasEnd) {
        out.write(-length & 7);
      }
      out.write(Arrays.copyOf(bits.toByteArray(), (length + 7) / 8));
    }
  }

  private static String[] readCodes(String path) throws IOException {
    String[] codes = new String[END + 1];
    String text = new String(Files.readAllBytes(Paths.get(path)), "ISO-8859-1");
    List<String> lines = Arrays.asList(text.split("\r?\n", -1));
    for (int i = 0; i + 1 < lines.size(); i += 2) {
      String number = lines.get(i);
      if (!number.matches("[0-9]{1,3}") || Integer.parseInt(number) > END) {
        refuse("has \"" + number + "\" in line " + (i + 1) + ", and no symbol's number");
      }
      String code = lines.get(i + 1);
      if (!code.matches("[01]*")) {
        refuse("has \"" + code + "\" in line " + (i + 2) + ", and no code");
      }
      codes[Integer.parseInt(number)] = code;
    }
    return codes;
  }

  private static void refuse(String why) {
    System.err.println("Error: nothing can be encoded, because the code file " + why + ".");
    System.exit(1);
  }

  private static void decode(Class<?> type, String input, String codesPath, String output)
      throws IOException, ReflectiveOperationException {
    boolean hasEnd = hasEnd(type);
    Method method = hasEnd ? Call.find(type, "decode", 3) : Call.find(type, "translate", 2);
    try (Scanner codes = new Scanner(new File(codesPath));
        PrintStream out = new PrintStream(output)) {
      Object tree = Call.make(type, codes);
      Object in = Call.make(method.getParameterTypes()[0], input);
      method.invoke(tree, hasEnd ? new Object[] {in, out, END} : new Object[] {in, out});
    }
  }
}
