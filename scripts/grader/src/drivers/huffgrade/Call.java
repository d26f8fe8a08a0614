package huffgrade;

import java.io.File;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;

/**
 * Calls a method with paths: {@code Call CLASS METHOD PATH...}. A parameter that is no string is
 * made from its path, and a method that is not static is called on a new object.
 */
public final class Call {
  /** The exit status for an exception that nobody meant to throw. */
  static final int ACCIDENT = 70;

  /** The exit status for a class that is not as a driver expects. */
  static final int MISFIT = 69;

  private Call() {}

  /** Exits even if the submission has left a thread or a window behind. */
  public static void main(String[] args) {
    try {
      Class<?> type = Class.forName(args[0]);
      Method method = find(type, args[1], args.length - 2);
      Object[] values = new Object[args.length - 2];
      for (int i = 0; i < values.length; i++) {
        values[i] = fromPath(method.getParameterTypes()[i], args[i + 2]);
      }
      method.invoke(Modifier.isStatic(method.getModifiers()) ? null : make(type), values);
    } catch (ReflectiveOperationException | LinkageError | IllegalArgumentException e) {
      fail(e);
    }
    System.exit(0);
  }

  /** The method with this name and number of parameters; of several, a public one. */
  static Method find(Class<?> type, String name, int count) throws NoSuchMethodException {
    for (Method[] methods : new Method[][] {type.getMethods(), type.getDeclaredMethods()}) {
      for (Method method : methods) {
        if (method.getName().equals(name) && method.getParameterCount() == count) {
          method.setAccessible(true);
          return method;
        }
      }
    }
    throw new NoSuchMethodException(
        type.getName() + " has no method " + name + " with " + count + " parameter(s)");
  }

  static boolean has(Class<?> type, String name, int count) {
    try {
      return find(type, name, count) != null;
    } catch (NoSuchMethodException e) {
      return false;
    }
  }

  static Object invoke(Object owner, String name, Object... values)
      throws ReflectiveOperationException {
    return find(owner.getClass(), name, values.length).invoke(owner, values);
  }

  /** A new object, from the constructor that takes the classes of the values. */
  static Object make(Class<?> type, Object... values) throws ReflectiveOperationException {
    Class<?>[] types = new Class<?>[values.length];
    for (int i = 0; i < values.length; i++) {
      types[i] = values[i].getClass();
    }
    Constructor<?> constructor = type.getDeclaredConstructor(types);
    constructor.setAccessible(true);
    return constructor.newInstance(values);
  }

  private static Object fromPath(Class<?> type, String path) throws ReflectiveOperationException {
    try {
      return make(type, path);
    } catch (NoSuchMethodException e) {
      return make(type, new File(path));
    }
  }

  /** Prints what the submission threw, with its own frames only, and exits. */
  static void fail(Throwable problem) {
    boolean isThrown = problem instanceof InvocationTargetException;
    if (!isThrown && !(problem instanceof ExceptionInInitializerError)) {
      misfit(problem.toString());
    }
    Throwable thrown = problem.getCause();
    StackTraceElement[] frames = thrown.getStackTrace();
    int count = 0;
    while (count < frames.length && !isOurs(frames[count].getClassName())) {
      count++;
    }
    thrown.setStackTrace(Arrays.copyOf(frames, count));
    thrown.printStackTrace();
    boolean isAccident =
        thrown instanceof Error
            || thrown instanceof NullPointerException
            || thrown instanceof IndexOutOfBoundsException;
    System.exit(isThrown && !isAccident ? 1 : ACCIDENT);
  }

  /** Exits in the way by which the grader knows that the submission has not failed. */
  static void misfit(String why) {
    System.err.println("\nhuffgrade: " + why);
    System.exit(MISFIT);
  }

  private static boolean isOurs(String name) {
    return name.startsWith("huffgrade.") || name.contains(".reflect.");
  }
}
