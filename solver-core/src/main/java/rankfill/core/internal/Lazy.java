package rankfill.core.internal;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value that is made once, at its first use. Threads may share it. */
public final class Lazy<T> implements Supplier<T> {
  private final Supplier<T> maker;
  private volatile @Nullable T value;

  public Lazy(Supplier<T> maker) {
    this.maker = maker;
  }

  @Override
  public T get() {
    T made = value;
    return made != null ? made : make();
  }

  private synchronized T make() {
    T made = value != null ? value : maker.get();
    value = made;
    return made;
  }
}
