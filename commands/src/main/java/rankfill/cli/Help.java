package rankfill.cli;

import java.util.List;

/** The texts of {@code --help}. */
final class Help {
  private static final int WIDTH = 100;
  private static final int FLAG_WIDTH = 28;
  private static final int COMMAND_WIDTH = 13;

  private Help() {}

  static String overview() {
    StringBuilder text = new StringBuilder("Usage: rankfill COMMAND [OPTION...]\n");
    text.append("Completes a partly observed matrix, and finds its rank.\n\n");
    for (Commands command : Commands.values()) {
      entry(text, command.label(), COMMAND_WIDTH, command.description);
    }
    return text.append(
            "\nCOMMAND --help lists a command's options; --version prints the version.\n")
        .toString();
  }

  static String of(Commands command, List<Flag<?>> flags) {
    StringBuilder text = new StringBuilder("Usage: rankfill ").append(command.label());
    for (Flag<?> flag : flags) {
      if (flag.isRequired()) {
        text.append(' ').append(flag.name()).append(' ').append(flag.label);
      }
    }
    text.append(" [OPTION...]\n").append(command.description).append("\n\n");
    for (Flag<?> flag : flags) {
      entry(
          text, (String.join(", ", flag.names) + " " + flag.label).strip(), FLAG_WIDTH, flag.help);
    }
    entry(text, "-h, --help", FLAG_WIDTH, "Show this help.");
    entry(text, "-V, --version", FLAG_WIDTH, "Print the version.");
    return text.toString();
  }

  /** A term, with its meaning wrapped beside it. */
  private static void entry(StringBuilder text, String term, int indent, String meaning) {
    int lineStart = text.length();
    text.append("  ").append(term);
    for (String word : meaning.split(" ", -1)) {
      if (text.length() - lineStart + word.length() >= WIDTH) {
        lineStart = text.append('\n').length();
      }
      text.append(" ".repeat(Math.max(1, indent + 1 - (text.length() - lineStart)))).append(word);
    }
    text.append('\n');
  }
}
