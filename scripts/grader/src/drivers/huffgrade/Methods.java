package huffgrade;

import java.io.IOException;
import java.io.PrintWriter;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Runs one method of Rutgers' HuffmanCoding alone, on the right results of the earlier ones: {@code
 * Methods CLASS METHOD TEXT CODES OUTPUT [ENCODED]}. In the handout the methods are static, and
 * take those results. In later terms they find them in fields.
 */
public final class Methods {
  /** A tree with more nodes than this has a cycle. */
  private static final int MAX_NODES = 1000;

  private final Class<?> type;
  private final String text;
  private final String[] codes = new String[128];
  private final double[] shares = new double[128];
  private final List<String> lines = new ArrayList<>();
  private final boolean isStatic;
  private final Object coding;

  private Methods(String name, String text, String codesPath)
      throws IOException, ReflectiveOperationException {
    this.type = Class.forName(name);
    this.text = text;
    List<String> pairs = Files.readAllLines(Paths.get(codesPath));
    for (int i = 0; i + 1 < pairs.size(); i += 2) {
      codes[Integer.parseInt(pairs.get(i)) & 127] = pairs.get(i + 1);
    }
    byte[] bytes = Files.readAllBytes(Paths.get(text));
    for (byte symbol : bytes) {
      shares[symbol & 127]++;
    }
    for (int symbol = 0; symbol < shares.length; symbol++) {
      shares[symbol] /= bytes.length;
    }
    boolean found = false;
    for (Method method : type.getMethods()) {
      found |= method.getName().equals("makeTree") && Modifier.isStatic(method.getModifiers());
    }
    isStatic = found;
    coding = isStatic ? null : Call.make(type, text);
  }

  /** Exits even if the submission has left a thread behind. */
  public static void main(String[] args) throws IOException {
    try {
      Methods methods = new Methods(args[0], args[2], args[3]);
      if (args[1].equals("encode")) {
        methods.encode(args[4]);
      } else if (args[1].equals("decode")) {
        methods.decode(args[5], args[4]);
      } else {
        methods.show(args[1], args[4]);
      }
    } catch (ReflectiveOperationException
        | LinkageError
        | IllegalArgumentException
        | ClassCastException e) {
      Call.fail(e);
    }
    System.exit(0);
  }

  private void encode(String output) throws ReflectiveOperationException {
    if (isStatic) {
      call("encodeFromArray", codes, text, output);
    } else {
      prepare(3);
      call("encode", output);
    }
  }

  private void decode(String input, String output) throws ReflectiveOperationException {
    if (isStatic) {
      call("decode", input, tree(""), output);
    } else {
      prepare(3);
      call("decode", input, output);
    }
  }

  /** Writes the result of one of the first three methods, as the grader's methods.rs reads it. */
  private void show(String name, String output) throws IOException, ReflectiveOperationException {
    if (!isStatic && !hasStartersFields()) {
      Call.misfit("the class keeps its results in other fields than the starter's");
    }
    if (name.equals("makeSortedList")) {
      List<?> list = (List<?>) (isStatic ? call(name, text) : resultOf(name, 0));
      for (int i = 0; list != null && i < list.size(); i++) {
        addLine("entry " + i, list.get(i));
      }
    } else if (name.equals("makeTree")) {
      addNodes("root", isStatic ? call(name, list()) : resultOf(name, 1));
    } else {
      String[] found = (String[]) (isStatic ? call(name, tree("")) : resultOf(name, 2));
      for (int symbol = 0; found != null && symbol < found.length; symbol++) {
        if (found[symbol] != null) {
          lines.add("code " + found[symbol] + " " + symbol + " -");
        }
      }
    }
    try (PrintWriter out = new PrintWriter(output, "UTF-8")) {
      for (String line : lines) {
        out.println(line);
      }
    }
  }

  private Object resultOf(String name, int step) throws ReflectiveOperationException {
    prepare(step);
    call(name);
    return field(step).get(coding);
  }

  /** Puts the right results of the first steps in place, or else lets the submission make them. */
  private void prepare(int steps) throws ReflectiveOperationException {
    for (int step = 0; step < steps; step++) {
      if (hasStartersFields()) {
        field(step).set(coding, step == 0 ? list() : step == 1 ? tree("") : codes);
      } else {
        call(new String[] {"makeSortedList", "makeTree", "makeEncodings"}[step]);
      }
    }
  }

  private boolean hasStartersFields() {
    try {
      sibling("CharFreq").getConstructor(Character.class, double.class);
      return field(0).getType().isAssignableFrom(ArrayList.class)
          && field(1).getType() == sibling("TreeNode")
          && field(2).getType() == String[].class;
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }

  private Field field(int step) throws NoSuchFieldException {
    String[] names = {"sortedCharFreqList", "huffmanRoot", "encodings"};
    Field field = type.getDeclaredField(names[step]);
    field.setAccessible(true);
    return field;
  }

  private ArrayList<Object> list() throws ReflectiveOperationException {
    ArrayList<Object> list = new ArrayList<>();
    double[] ascending = shares.clone();
    Arrays.sort(ascending);
    for (int i = 0; i < ascending.length; i++) {
      for (int symbol = 0; symbol < codes.length; symbol++) {
        boolean isNewShare = i == 0 || ascending[i] != ascending[i - 1];
        if (isNewShare && codes[symbol] != null && shares[symbol] == ascending[i]) {
          list.add(charFreq((char) symbol, shares[symbol]));
        }
      }
    }
    return list;
  }

  /** The node at the end of the path, with all that lies under it. */
  private Object tree(String path) throws ReflectiveOperationException {
    Class<?> node = sibling("TreeNode");
    Constructor<?> constructor = node.getConstructor(sibling("CharFreq"), node, node);
    int symbol = Arrays.asList(codes).indexOf(path);
    if (symbol >= 0) {
      return constructor.newInstance(charFreq((char) symbol, shares[symbol]), null, null);
    }
    Object left = tree(path + "0");
    Object right = tree(path + "1");
    return constructor.newInstance(charFreq(null, shareOf(left) + shareOf(right)), left, right);
  }

  private Object charFreq(Character symbol, double share) throws ReflectiveOperationException {
    Constructor<?> constructor = sibling("CharFreq").getConstructor(Character.class, double.class);
    return constructor.newInstance(symbol, share);
  }

  private static double shareOf(Object node) throws ReflectiveOperationException {
    return (Double) get(get(node, "getData", "CharFreq"), "getProbOcc", "double");
  }

  private void addNodes(String place, Object node) throws ReflectiveOperationException {
    if (node != null && lines.size() < MAX_NODES) {
      addLine(place, get(node, "getData", "CharFreq"));
      addNodes(place + ".left", Call.invoke(node, "getLeft"));
      addNodes(place + ".right", Call.invoke(node, "getRight"));
    }
  }

  private void addLine(String place, Object data) throws ReflectiveOperationException {
    Character symbol = data == null ? null : (Character) get(data, "getCharacter", "Character");
    Object share = data == null ? "-" : get(data, "getProbOcc", "double");
    lines.add(place + " " + (symbol == null ? "-" : String.valueOf((int) symbol)) + " " + share);
  }

  private Class<?> sibling(String name) throws ClassNotFoundException {
    return Class.forName(type.getName().replaceFirst("[^.]*$", name));
  }

  private Object call(String name, Object... values) throws ReflectiveOperationException {
    return Call.find(type, name, values.length).invoke(coding, values);
  }

  /** The starters name their getters in several ways, so a field of the right type will do. */
  private static Object get(Object owner, String getter, String typeName)
      throws ReflectiveOperationException {
    if (!Call.has(owner.getClass(), getter, 0)) {
      for (Field field : owner.getClass().getDeclaredFields()) {
        boolean isConstant = Modifier.isStatic(field.getModifiers());
        if (!isConstant && field.getType().getSimpleName().equalsIgnoreCase(typeName)) {
          field.setAccessible(true);
          return field.get(owner);
        }
      }
    }
    return Call.invoke(owner, getter);
  }
}
