// Stands in for CS 133's main. It reads four lines: e or d, the input, the side file, the output.

#include <cstring>
#include <fstream>
#include <iostream>
#include <map>
#include <new>
#include <string>

#include "BitStream.h"
#include "HuffmanTree.h"

namespace {

// Filled with junk, so that a member that is never set fails every time, and not by chance. As with
// the course's main, nothing is freed: a student's class may own what it is given.
void* roomForTree() {
  const std::size_t size = sizeof(HuffmanTree);
  return std::memset(operator new(size), 0xA5, size);
}

void encode(const std::string& input, const std::string& side, std::string output) {
  std::map<char, int> counts;
  std::ifstream counted(input, std::ios::binary);
  for (char symbol = 0; counted.get(symbol);) {
    counts[symbol]++;
  }
  auto* tree = new (roomForTree()) HuffmanTree(counts);
  std::ofstream codes(side);
  for (const auto& entry : tree->createEncodings()) {
    codes << static_cast<int>(static_cast<signed char>(entry.first)) << '\n' << entry.second << '\n';
  }
  tree->compress(new std::ifstream(input, std::ios::binary), new OBitStream(&output));
}

void decode(const std::string& input, const std::string& side, std::string output) {
  std::istream* codes = new std::ifstream(side);
  auto* tree = new (roomForTree()) HuffmanTree(codes);
  auto* out = new OBitStream(&output);
  tree->decompress(new IBitStream(input, true), out);
  out->close();
}

}  // namespace

int main() {
  std::string mode, input, side, output;
  std::cin >> mode >> input >> side >> output;
  (mode == "e" ? encode : decode)(input, side, output);
}
