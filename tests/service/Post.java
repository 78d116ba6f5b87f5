// java Post.java URL TYPE BODY ...: posts with the JDK's default client, and prints a line for each reply.
import java.net.URI;
import java.net.http.*;
import java.net.http.HttpRequest.BodyPublishers;

public class Post {
    public static void main(String[] arguments) throws Exception {
        HttpClient client = HttpClient.newHttpClient();
        for (int at = 0; at < arguments.length; at += 3) {
            var sized = BodyPublishers.ofString(arguments[at + 2]);
            for (var body : java.util.List.of(sized, BodyPublishers.fromPublisher(sized))) {
                var request = HttpRequest.newBuilder(URI.create(arguments[at]))
                    .header("Content-Type", arguments[at + 1]).POST(body).build();
                var reply = client.send(request, HttpResponse.BodyHandlers.ofString());
                System.out.println(reply.statusCode() + " " + reply.body().replace('\n', ' '));
            }
        }
    }
}
