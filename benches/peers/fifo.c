/* The plainest replay: first come first served, with drops and the mean delay but no percentiles.
 *
 * usage: fifo CAPTURE LINK_BITS_PER_SECOND BUFFER_BYTES
 *
 * CAPTURE is one of benches/lib/capture.js. Prints JSON with the fastest of five runs over the packets in memory. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* More packets than the benchmark's buffer holds. */
enum { RING = 1 << 12, RUNS = 5 };

typedef struct {
  double time, size;
} Packet;

static double now_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return 1e3 * now.tv_sec + 1e-6 * now.tv_nsec;
}

static long replay(const Packet *packets, long count, double link, double buffer, double *mean_delay) {
  /* Each waiting packet, with the time at which it starts to be sent. */
  static Packet ring[RING];
  const double byte_time = 8 / link;
  unsigned head = 0, tail = 0;
  double free_at = 0, waiting = 0, delays = 0;
  long dropped = 0;
  for (const Packet *packet = packets; packet < packets + count; packet++) {
    while (head != tail && ring[head % RING].time <= packet->time) waiting -= ring[head++ % RING].size;
    if (free_at <= packet->time) {
      free_at = packet->time;
    } else if (waiting + packet->size > buffer) {
      dropped++;
      continue;
    } else {
      ring[tail++ % RING] = (Packet){free_at, packet->size};
      waiting += packet->size;
    }
    free_at += packet->size * byte_time;
    delays += free_at - packet->time;
  }
  *mean_delay = delays / (count - dropped);
  return dropped;
}

int main(int argc, char **argv) {
  FILE *file = argc == 4 ? fopen(argv[1], "rb") : NULL;
  if (!file) return 2;
  uint32_t record[9], first = 0;
  fseek(file, 0, SEEK_END);
  long count = (ftell(file) - 24) / (long)sizeof record, dropped = 0;
  Packet *packets = malloc(count * sizeof *packets);
  fseek(file, 24, SEEK_SET);
  for (long i = 0; i < count; i++) {
    if (!packets || fread(record, sizeof record, 1, file) != 1) return 1;
    first = i ? first : record[0];
    packets[i] = (Packet){(record[0] - first) + 1e-6 * record[1], record[3]};
  }
  double fastest = 1e300, mean_delay = 0;
  for (int run = 0; run < RUNS; run++) {
    double start = now_ms();
    dropped = replay(packets, count, atof(argv[2]), atof(argv[3]), &mean_delay);
    double took = now_ms() - start;
    fastest = took < fastest ? took : fastest;
  }
  printf("{\"ms\":%.3f,\"dropped\":%ld,\"delay\":%.12g}\n", fastest, dropped, mean_delay);
  return 0;
}
