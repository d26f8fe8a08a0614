/* Prints how often each byte occurs in standard input. */
#include <ctype.h>
#include <stdio.h>

int main(void) {
	unsigned long long counts[256] = {0}, total = 0;
	int c;

	while ((c = getchar()) != EOF) {
		counts[c]++;
		total++;
	}
	for (c = 0; c < 256; c++) {
		if (counts[c] > 0 && total > 0) {
			printf("%3d '%c' %llu\n", c, isprint(c) ? c : '?', counts[c]);
		}
	}
	return ferror(stdin) ? 1 : 0;
}
