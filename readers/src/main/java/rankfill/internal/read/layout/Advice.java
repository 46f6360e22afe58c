package rankfill.internal.read.layout;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * What the user is told about an input. The lists grow while it is detected and read.
 *
 * @param notes facts and hints, which warn of nothing
 * @param warnings what was left out, and where another reading is plausible but less so
 */
public record Advice(List<String> notes, List<String> warnings) implements Serializable {
  public Advice() {
    this(new ArrayList<>(), new ArrayList<>());
  }
}
