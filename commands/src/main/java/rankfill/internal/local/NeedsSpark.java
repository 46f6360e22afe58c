package rankfill.internal.local;

/** Says that a command cannot run in this JVM alone. It is thrown before anything is written. */
public final class NeedsSpark extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The reason is a sentence for the user. */
  NeedsSpark(String reason) {
    super(reason);
  }
}
