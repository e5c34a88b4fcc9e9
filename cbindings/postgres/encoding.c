#include "encoding.h"

#include "mb/pg_wchar.h"

char *text_for_library(char *text) {
    if (GetDatabaseEncoding() == PG_UTF8) return text;
    unsigned char *wide = palloc(2 * strlen(text) + 1), *end = wide;
    for (; *text; end += pg_utf_mblen(end)) unicode_to_utf8((unsigned char)*text++, end);
    *end = '\0';
    return (char *)wide;
}

char *text_from_library(const char *text, size_t length) {
    char *narrow = pnstrdup(text, length), *end = narrow;
    if (GetDatabaseEncoding() == PG_UTF8) return narrow;
    for (const unsigned char *at = (const unsigned char *)narrow; *at;) {
        pg_wchar character = utf8_to_unicode(at);
        at += pg_utf_mblen(at);
        *end++ = (char)character;
    }
    *end = '\0';
    return narrow;
}
