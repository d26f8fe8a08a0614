package huffgrade;

import java.io.ByteArrayInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Paths;

/**
 * Runs CS 314's SimpleHuffProcessor as its window does: {@code Processor CLASS ACTION INPUT
 * OUTPUT}. The action is {@code counts} or {@code tree} to compress, or else {@code uncompress}.
 */
public final class Processor {
  private static final int STORE_COUNTS = 0xface8201;
  private static final int STORE_TREE = 0xface8202;

  private Processor() {}

  /** Exits even if the submission has left a thread behind. */
  public static void main(String[] args) throws IOException {
    byte[] input = Files.readAllBytes(Paths.get(args[2]));
    try (OutputStream out = new FileOutputStream(args[3])) {
      Object processor = Call.make(Class.forName(args[0]));
      setViewer(processor);
      InputStream in = new ByteArrayInputStream(input);
      if (args[1].equals("uncompress")) {
        Call.invoke(processor, "uncompress", in, out);
      } else {
        int header = args[1].equals("tree") ? STORE_TREE : STORE_COUNTS;
        Call.invoke(processor, "preprocessCompress", new ByteArrayInputStream(input), header);
        // It is forced, since a small file grows.
        Call.invoke(processor, "compress", in, out, true);
      }
    } catch (ReflectiveOperationException | LinkageError | IllegalArgumentException e) {
      Call.fail(e);
    }
    System.exit(0);
  }

  /** Gives it a viewer that prints errors, and shows nothing else. */
  private static void setViewer(Object processor) throws ReflectiveOperationException {
    Method setter = Call.find(processor.getClass(), "setViewer", 1);
    Class<?>[] types = setter.getParameterTypes();
    InvocationHandler viewer =
        new InvocationHandler() {
          @Override
          public Object invoke(Object self, Method method, Object[] values) throws Exception {
            if (method.getDeclaringClass() == Object.class) {
              return method.invoke(this, values);
            }
            if (method.getName().equals("showError")) {
              System.err.println("showError: " + values[0]);
            }
            return null;
          }
        };
    setter.invoke(processor, Proxy.newProxyInstance(types[0].getClassLoader(), types, viewer));
  }
}
