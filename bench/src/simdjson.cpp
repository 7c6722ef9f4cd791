// simdjson's DOM parse, with one parser for every document.

#include <simdjson.h>

#define QUOTE(text) #text
#define SPELL(macro) QUOTE(macro)

extern "C" bool simdjson_parses(const uint8_t *padded, size_t length) {
    static simdjson::dom::parser parser;
    return !parser.parse(padded, length, false).error();
}

extern "C" const char *simdjson_version() {
    static const std::string version =
        SPELL(SIMDJSON_VERSION) ", kernel " + simdjson::get_active_implementation()->name();
    return version.c_str();
}
