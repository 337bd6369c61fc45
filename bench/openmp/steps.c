/*
 * The OpenMP peer of the benchmarks: steps ITEMS COST WARMUP_NS
 *
 * It repeats one reduction until SIGTERM. Then it prints the steps since its warm-up, their time
 * and CPU time in nanoseconds, and the last sum. An item is measure.Compute.
 */
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static volatile sig_atomic_t stopped;

static void stop(int signal) {
	(void)signal;
	stopped = 1;
}

static int64_t now(clockid_t clock) {
	struct timespec t;
	clock_gettime(clock, &t);
	return (int64_t)t.tv_sec * 1000000000 + t.tv_nsec;
}

static uint64_t step(long items, long cost) {
	uint64_t sum = 0;
#pragma omp parallel for reduction(+ : sum)
	for (long i = 0; i < items; i++) {
		uint64_t x = (uint64_t)i;
		for (long k = 0; k < cost; k++) {
			x = x * x + 1;
		}
		sum += x;
	}
	return sum;
}

int main(int argc, char **argv) {
	if (argc != 4) {
		fputs("usage: steps ITEMS COST WARMUP_NS\n", stderr);
		return 2;
	}
	long items = atol(argv[1]), cost = atol(argv[2]);
	signal(SIGTERM, stop);
	alarm(600); /* in case the benchmark dies */
	for (int64_t end = now(CLOCK_MONOTONIC) + atoll(argv[3]); now(CLOCK_MONOTONIC) < end;) {
		step(items, cost);
	}
	puts("ready");
	fflush(stdout);

	int64_t began = now(CLOCK_MONOTONIC), cpu = now(CLOCK_PROCESS_CPUTIME_ID), steps = 0;
	uint64_t sum;
	do {
		sum = step(items, cost);
		steps++;
	} while (!stopped);
	printf("%" PRId64 " %" PRId64 " %" PRId64 " %" PRIu64 "\n", steps, now(CLOCK_MONOTONIC) - began,
	       now(CLOCK_PROCESS_CPUTIME_ID) - cpu, sum);
	return 0;
}
