package rankfill.core.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Lazy iteration inside tasks. A stream's iterator would buffer each inner sequence whole. */
public final class Iterators {
  private Iterators() {}

  public static <A, B> Iterator<B> flatMap(Iterator<A> outer, Function<A, Iterator<B>> expand) {
    return new Iterator<>() {
      private Iterator<B> inner = Collections.emptyIterator();

      @Override
      public boolean hasNext() {
        while (!inner.hasNext() && outer.hasNext()) {
          inner = expand.apply(outer.next());
        }
        return inner.hasNext();
      }

      @Override
      public B next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        return inner.next();
      }
    };
  }

  /** Packs items into batches. Each call of {@code pack} must take at least one item. */
  public static <A, B> Iterator<B> batches(Iterator<A> items, Function<Iterator<A>, B> pack) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return items.hasNext();
      }

      @Override
      public B next() {
        return pack.apply(items);
      }
    };
  }

  /** The next items, up to so many. */
  public static <T extends @Nullable Object> List<T> take(Iterator<T> items, int most) {
    List<T> taken = new ArrayList<>();
    while (taken.size() < most && items.hasNext()) {
      taken.add(items.next());
    }
    return taken;
  }

  public static <T extends @Nullable Object> List<T> toList(Iterator<T> items) {
    return take(items, Integer.MAX_VALUE);
  }

  /** The values of a function at {@code from} and onward, up to {@code to}. */
  public static <T> Iterator<T> range(int from, int to, IntFunction<T> value) {
    return new Iterator<>() {
      private int next = from;

      @Override
      public boolean hasNext() {
        return next < to;
      }

      @Override
      public T next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        return value.apply(next++);
      }
    };
  }
}
