package rankfill.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import rankfill.core.InvalidInputException;

/** Parses the arguments and runs the command that they name. */
@Command(
    name = "rankfill",
    synopsisSubcommandLabel = "COMMAND",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    versionProvider = Commands.Version.class,
    description = "Completes a partly observed matrix, and finds its rank.",
    subcommands = {
      FitCommand.class,
      PredictCommand.class,
      EvaluateCommand.class,
      RecommendCommand.class,
      FoldInCommand.class,
      CompleteCommand.class,
      GenerateCommand.class
    })
final class Commands {
  private Commands() {}

  /** One command's work. */
  interface Action {
    void run(Console console) throws IOException;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "rankfill "
            + requireNonNullElse(
                Commands.class.getPackage().getImplementationVersion(), "(unpackaged)")
      };
    }
  }

  static void run(String[] args, PrintStream out, PrintStream err) throws IOException {
    CommandLine line = new CommandLine(new Commands());
    line.getSubcommands()
        .values()
        .forEach(command -> command.addMixin("spark", new SparkOptions()));
    line.setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setOut(new PrintWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8), true));
    CommandLine.ParseResult parsed;
    try {
      parsed = line.parseArgs(ConfigFile.expand(args, line));
    } catch (CommandLine.ParameterException e) {
      throw new InvalidInputException(
          String.valueOf(e.getMessage()).replaceFirst("\\.?$", ".")
              + " See "
              + e.getCommandLine().getCommandSpec().qualifiedName()
              + " --help.",
          e);
    }
    if (CommandLine.printHelpIfRequested(parsed)) {
      return;
    }
    require(
        parsed.hasSubcommand(),
        "Name a command: %s. See rankfill --help.",
        String.join(", ", line.getSubcommands().keySet()));
    CommandLine command = parsed.subcommand().commandSpec().commandLine();
    try (Console console =
        new Console(out, err, (SparkOptions) requireNonNull(command.getMixins().get("spark")))) {
      command.<Action>getCommand().run(console);
    }
  }
}
