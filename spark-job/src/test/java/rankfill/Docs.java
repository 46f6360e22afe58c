package rankfill;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;

/** The code examples in the documentation. */
public final class Docs {
  private Docs() {}

  /** The fenced blocks of one language in a page. There must be at least one. */
  public static List<String> blocks(String page, String language) throws IOException {
    List<String> blocks =
        Pattern.compile("(?ms)^```" + language + "\n(.*?)^```")
            .matcher(Files.readString(Fixtures.PROJECT.resolve(page)))
            .results()
            .map(found -> found.group(1))
            .toList();
    assertThat(blocks).as("%s blocks in %s", language, page).isNotEmpty();
    return blocks;
  }
}
