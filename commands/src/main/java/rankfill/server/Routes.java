package rankfill.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static rankfill.core.internal.Checks.require;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.util.BufferUtil;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.Fields;
import rankfill.core.InvalidInputException;
import rankfill.internal.json.Records;

/** Maps requests to {@link Answers}. No thread ever waits for a client, to read or to write. */
final class Routes extends Handler.Abstract {
  static final int MAX_BODY = 1 << 20;

  private static final Map<String, String> METHODS =
      Map.of(
          "/predict", "GET, HEAD",
          "/recommend", "GET, HEAD, POST",
          "/similar", "GET, HEAD",
          "/health", "GET, HEAD");

  private final Supplier<Answers> answers;

  Routes(Supplier<Answers> answers) {
    this.answers = answers;
  }

  @Override
  public boolean handle(Request request, Response response, Callback done) {
    Exchange exchange = new Exchange(request, response, done);
    String path = Request.getPathInContext(request);
    String methods = METHODS.get(path);
    if (methods == null) {
      exchange.refuse(
          HttpStatus.NOT_FOUND_404, "The paths are /predict, /recommend, /similar and /health.");
    } else if (!(" " + methods + ",").contains(" " + request.getMethod() + ",")) {
      response.getHeaders().put(HttpHeader.ALLOW, methods);
      exchange.refuse(HttpStatus.METHOD_NOT_ALLOWED_405, path + " takes " + methods + ".");
    } else if (request.getMethod().equals("POST")) {
      readBody(exchange, new ByteArrayOutputStream());
    } else {
      exchange.answer(() -> get(answers.get(), path, query(request)));
    }
    return true;
  }

  private static Record get(Answers model, String path, Map<String, String> query) {
    return switch (path) {
      case "/predict" -> model.predict(query);
      case "/recommend" -> model.recommend(query);
      case "/similar" -> model.similar(query);
      default -> model.health();
    };
  }

  /** Takes what has arrived of a body, and is called again when there is more. */
  private void readBody(Exchange exchange, ByteArrayOutputStream body) {
    Request request = exchange.request;
    while (Math.max(body.size(), request.getLength()) <= MAX_BODY) {
      Content.Chunk chunk = request.read();
      if (chunk == null) {
        request.demand(() -> readBody(exchange, body));
        return;
      }
      if (Content.Chunk.isFailure(chunk)) {
        exchange.refuse(HttpStatus.BAD_REQUEST_400, "The body did not arrive whole.");
        return;
      }
      body.writeBytes(BufferUtil.toArray(chunk.getByteBuffer()));
      chunk.release();
      if (chunk.isLast() && body.size() <= MAX_BODY) {
        exchange.answer(
            () -> {
              require(query(request).isEmpty(), "A POST has all its settings in the body.");
              return answers.get().recommend(body.toString(UTF_8));
            });
        return;
      }
    }
    exchange.refuse(HttpStatus.PAYLOAD_TOO_LARGE_413, "A body may have " + MAX_BODY + " bytes.");
  }

  private static Map<String, String> query(Request request) {
    Fields fields;
    try {
      fields = Request.extractQueryParameters(request, UTF_8);
    } catch (RuntimeException e) {
      throw new InvalidInputException("The query is not percent-encoded UTF-8.", e);
    }
    Map<String, String> query = new HashMap<>();
    for (Fields.Field field : fields) {
      require(field.getValues().size() == 1, "%s is given more than once.", field.getName());
      query.put(field.getName(), field.getValue());
    }
    return query;
  }

  /** Puts the errors that Jetty finds itself, such as a malformed request, in the same shape. */
  static boolean handleError(Request request, Response response, Callback done) {
    int status =
        request.getAttribute(ErrorHandler.ERROR_EXCEPTION) instanceof HttpException known
            ? known.getCode()
            : response.getStatus();
    new Exchange(request, response, done).refuse(status, HttpStatus.getMessage(status) + ".");
    return true;
  }

  private record Exchange(Request request, Response response, Callback done) {
    void answer(Supplier<Record> reply) {
      try {
        send(HttpStatus.OK_200, reply.get());
      } catch (Refusal e) {
        refuse(e.status, String.valueOf(e.getMessage()));
      } catch (InvalidInputException e) {
        refuse(HttpStatus.BAD_REQUEST_400, String.valueOf(e.getMessage()));
      } catch (RuntimeException e) {
        refuse(HttpStatus.INTERNAL_SERVER_ERROR_500, e.toString());
      }
    }

    void refuse(int status, String reason) {
      send(status, Map.of("error", reason));
    }

    private void send(int status, Object json) {
      byte[] bytes = (Records.write(json) + "\n").getBytes(UTF_8);
      response.setStatus(status);
      response.getHeaders().put(HttpHeader.CONTENT_TYPE, "application/json");
      response.getHeaders().put("X-Content-Type-Options", "nosniff");
      response.write(true, ByteBuffer.wrap(bytes), done);
    }
  }
}
