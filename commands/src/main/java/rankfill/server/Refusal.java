package rankfill.server;

/** A request that gets an error with a status of its own. Other bad input gets 400. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  final int status;

  Refusal(int status, String message) {
    super(message, null, false, false);
    this.status = status;
  }
}
