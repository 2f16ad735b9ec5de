import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.graphx.Graph;
import org.apache.spark.graphx.GraphLoader;
import org.apache.spark.graphx.lib.PageRank;
import org.apache.spark.graphx.lib.TriangleCount;
import org.apache.spark.storage.StorageLevel;
import scala.reflect.ClassTag;

/** The peer of the benchmark {@code graph}. It times the kernels on a graph that is in memory. */
public class SparkGraph {
  private static final int ROUNDS = 20;
  private static final int SAMPLES = 3;

  public static void main(String[] files) {
    SparkContext spark = new SparkContext(new SparkConf().setAppName("graph"));
    StorageLevel memory = StorageLevel.MEMORY_ONLY();
    ClassTag<Object> ints = ClassTag.Int();
    Graph<Object, Object> graph =
        GraphLoader.edgeListFile(spark, files[0], false, 2, memory, memory).cache();
    graph.triplets().count();
    for (int sample = 0; sample < SAMPLES; sample++) {
      long start = System.nanoTime();
      PageRank.run(graph, ROUNDS, 0.15, ints, ints).vertices().count();
      print("PageRank, a round", "ns", (System.nanoTime() - start) / ROUNDS);
      start = System.nanoTime();
      long corners =
          TriangleCount.run(graph, ints, ints)
              .vertices()
              .toJavaRDD()
              .map(vertex -> (long) (Integer) vertex._2())
              .reduce(Long::sum);
      print("triangles", "ns", System.nanoTime() - start);
      print("triangles", "found", corners / 3);
    }
    spark.stop();
  }

  private static void print(String name, String unit, long value) {
    System.out.println("sample\t" + name + "\t" + unit + "\t" + value);
  }
}
