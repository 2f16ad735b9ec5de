import java.util.Collections;
import java.util.StringTokenizer;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import scala.Tuple2;

/**
 * The peer of the benchmark {@code text}: prints the numbers of a file's distinct words and of all.
 */
public class SparkCount {
  public static void main(String[] files) {
    try (JavaSparkContext spark = new JavaSparkContext(new SparkConf().setAppName("count"))) {
      long[] sums =
          spark
              .textFile(files[0])
              .flatMap(line -> Collections.list(new StringTokenizer(line)).iterator())
              .mapToPair(word -> new Tuple2<>((String) word, 1L))
              .reduceByKey(Long::sum)
              .map(count -> new long[] {1, count._2()})
              .reduce((a, b) -> new long[] {a[0] + b[0], a[1] + b[1]});
      System.out.println(sums[0] + " " + sums[1]);
    }
  }
}
