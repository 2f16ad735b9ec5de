package io.bcl4j.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/**
 * A program in a source file, compiled by the rules of {@code java File.java}: the file may have
 * any name, and may use other source files of its tree.
 */
final class SourceFile extends SimpleJavaFileObject {
  private static final String BYTE_ORDER_MARK = "\uFEFF";

  private final Path path;
  private final String text;

  private SourceFile(Path path, String text) {
    super(path.toUri(), Kind.SOURCE);
    this.path = path;
    this.text = text.startsWith(BYTE_ORDER_MARK) ? text.substring(1) : text;
  }

  static SourceFile read(String name) throws UsageException {
    Path path = Path.of(name);
    if (!Files.exists(path)) {
      throw new UsageException("there is no file " + name);
    }
    try {
      return new SourceFile(path, new String(Files.readAllBytes(path), UTF_8));
    } catch (IOException e) {
      String cause = Files.isReadable(path) ? e.getMessage() : "permission denied";
      throw new UsageException("cannot read " + name + ": " + cause);
    }
  }

  /** Compiles the program into {@code classes}, and returns the name of its main class. */
  String compile(List<String> classPath, List<String> jvmOptions, Path classes)
      throws UsageException, IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    if (compiler == null) {
      throw new UsageException("running a source file needs a JDK, but this Java has no compiler");
    }
    List<String> options = new ArrayList<>(List.of("-g", "-proc:none", "-Xdiags:verbose"));
    if (jvmOptions.contains("--enable-preview")) {
      options.addAll(List.of("--enable-preview", "--source", "" + Runtime.version().feature()));
    }
    jvmOptions.stream().filter(option -> option.startsWith("--add-modules=")).forEach(options::add);
    DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
    try (StandardJavaFileManager files =
        compiler.getStandardFileManager(diagnostics, null, UTF_8)) {
      files.setLocation(StandardLocation.CLASS_OUTPUT, List.of(classes.toFile()));
      files.setLocation(StandardLocation.CLASS_PATH, classPath.stream().map(File::new).toList());
      JavacTask parser =
          (JavacTask) compiler.getTask(null, files, diagnostics, options, null, List.of(this));
      CompilationUnitTree unit = parser.parse().iterator().next();
      refuseErrors(diagnostics);
      String packageName = unit.getPackageName() == null ? "" : unit.getPackageName().toString();
      files.setLocationFromPaths(StandardLocation.SOURCE_PATH, sourceRoots(packageName));
      compiler.getTask(null, files, diagnostics, options, null, List.of(this)).call();
      refuseErrors(diagnostics);
      return (packageName.isEmpty() ? "" : packageName + ".") + mainClass(unit);
    }
  }

  /** Returns the root of this file's tree, if its folders match its package. */
  private List<Path> sourceRoots(String packageName) {
    Path root = path.toAbsolutePath().normalize().getParent();
    if (!packageName.isEmpty()) {
      for (String part : List.of(packageName.split("\\.", -1)).reversed()) {
        root = root != null && root.endsWith(part) ? root.getParent() : null;
      }
    }
    return root == null ? List.of() : List.of(root);
  }

  private void refuseErrors(DiagnosticCollector<JavaFileObject> diagnostics) throws UsageException {
    StringBuilder errors = new StringBuilder();
    for (Diagnostic<?> diagnostic : diagnostics.getDiagnostics()) {
      if (diagnostic.getKind() == Diagnostic.Kind.ERROR) {
        errors.append('\n').append(diagnostic);
      }
    }
    if (!errors.isEmpty()) {
      throw new UsageException(path + " does not compile:" + errors);
    }
  }

  /** Returns the first class that declares a main, or else the first, which may inherit one. */
  private String mainClass(CompilationUnitTree unit) throws UsageException {
    List<ClassTree> types = new ArrayList<>();
    for (Tree declaration : unit.getTypeDecls()) {
      if (declaration instanceof ClassTree type) {
        types.add(type);
      }
    }
    if (types.isEmpty()) {
      throw new UsageException(path + " has no class and no main method");
    }
    ClassTree main =
        types.stream().filter(SourceFile::hasMain).findFirst().orElse(types.getFirst());
    return main.getSimpleName().toString();
  }

  private static boolean hasMain(ClassTree type) {
    return type.getMembers().stream()
        .anyMatch(
            member ->
                member instanceof MethodTree method && method.getName().contentEquals("main"));
  }

  @Override
  public String getName() {
    return path.toString();
  }

  @Override
  public CharSequence getCharContent(boolean ignoreEncodingErrors) {
    return text;
  }

  @Override
  public boolean isNameCompatible(String simpleName, Kind kind) {
    return kind == Kind.SOURCE && !simpleName.endsWith("-info");
  }
}
