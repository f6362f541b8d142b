import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.security.Permission;
import java.util.Arrays;

/**
 * Keeps a checker that is written in Java running for ttac. Each request is one call of its main method.
 * Start it as {@code java JavaServer.java MAIN_CLASS}, with the checker on the class path.
 */
public final class JavaServer {
    private JavaServer() {
    }

    /**
     * Answers requests until standard input ends.
     *
     * @param arguments the name of the checker's main class
     * @throws IOException if standard input cannot be read
     * @throws ReflectiveOperationException if there is no such main method
     */
    public static void main(String[] arguments) throws IOException, ReflectiveOperationException {
        Method checker = Class.forName(arguments[0]).getMethod("main", String[].class);
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        trapExits();
        for (String line = requests.readLine(); line != null; line = requests.readLine()) {
            String[] words = line.split("\t", -1);
            int status = run(checker, Arrays.copyOfRange(words, 1, words.length));
            System.err.flush();
            System.out.println("ttac-done " + words[0] + " " + (status & 255));
            System.out.flush();
        }
    }

    private static int run(Method checker, String[] arguments) throws IllegalAccessException {
        try {
            checker.invoke(null, (Object) arguments);
            return 0;
        } catch (InvocationTargetException thrown) {
            if (thrown.getCause() instanceof Exit) {
                return ((Exit) thrown.getCause()).status;
            }
            thrown.getCause().printStackTrace();
            return 1;
        }
    }

    /** Where Java does not allow this, an exit ends the server, and ttac starts another. */
    @SuppressWarnings("removal")
    private static void trapExits() {
        try {
            System.setSecurityManager(new SecurityManager() {
                @Override
                public void checkPermission(Permission permission) {
                    // All else is allowed.
                }

                @Override
                public void checkExit(int status) {
                    throw new Exit(status);
                }
            });
        } catch (UnsupportedOperationException refused) {
            System.err.println("System.exit will end this server");
        }
    }

    /** Not an exception, which a checker might catch. */
    private static final class Exit extends Error {
        private static final long serialVersionUID = 1;
        private final int status;

        Exit(int status) {
            this.status = status;
        }
    }
}
