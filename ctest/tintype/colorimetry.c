/* TIFF colorimetry through tintype.h. */

#include <math.h>

#include "../support/check.h"

#include <tintype.h>

#define OK(call) CHECK_EQUAL(call, TINTYPE_OK)

static const double D65[] = {0.3127, 0.3290}, BT709[] = {0.64, 0.33, 0.30, 0.60, 0.15, 0.06};

static bool near(const double *got, double a, double b, double c) {
  return fabs(got[0] - a) + fabs(got[1] - b) + fabs(got[2] - c) < 3e-4;
}

static void red_gets_its_published_codes(void) {
  tintype_colorimetry *color = tintype_colorimetry_new();
  uint8_t full[] = {255, 0, 0}, video[] = {255, 0, 0}, white[] = {235, 128, 128};
  OK(tintype_colorimetry_rgb_to_ycbcr(color, full, 1));
  OK(tintype_colorimetry_set_ycbcr(color, NULL, (double[]){16, 235, 128, 240, 128, 240},
                                   TINTYPE_CENTERED));
  OK(tintype_colorimetry_rgb_to_ycbcr(color, video, 1));
  OK(tintype_colorimetry_ycbcr_to_rgb(color, white, 1));
  CHECK(!memcmp(full, (uint8_t[]){76, 85, 255}, 3) && !memcmp(video, (uint8_t[]){81, 90, 240}, 3));
  CHECK(!memcmp(white, "\xFF\xFF\xFF", 3));
  CHECK_EQUAL(tintype_colorimetry_set_ycbcr(color, (double[]){1, 0, 0}, NULL, TINTYPE_COSITED),
              TINTYPE_ERROR_ARGUMENT);
  CHECK(strstr(tintype_colorimetry_message(color), "YCbCrCoefficients is [1.0, 0.0, 0.0]"));
  tintype_colorimetry_free(color);
}

static void a_calibration_gives_xyz_srgb_and_a_profile(void) {
  tintype_colorimetry *color = tintype_colorimetry_new();
  double codes[] = {3, 0, 0, 1, 1, 1}, xyz[6];
  CHECK_EQUAL(tintype_colorimetry_to_xyz(color, codes, xyz, 2), TINTYPE_ERROR_STATE);
  OK(tintype_colorimetry_set_primaries(color, D65, BT709, 2));
  OK(tintype_colorimetry_set_transfer(color, (uint16_t[]){0, 13107, 30000, 65535}, 4, NULL, NULL));
  CHECK_EQUAL(tintype_colorimetry_set_transfer(color, (uint16_t[]){9, 9, 9, 9}, 4,
                                               (uint16_t[]){0, 4, 0, 3, 0, 3}, NULL),
              TINTYPE_ERROR_ARGUMENT);
  OK(tintype_colorimetry_to_xyz(color, codes, xyz, 2));
  CHECK(near(xyz, 0.4124, 0.2126, 0.0193) && near(xyz + 3, 0.1901, 0.2, 0.2178));
  OK(tintype_colorimetry_to_srgb(color, codes, codes, 2));
  CHECK(near(codes, 1, 0, 0) && near(codes + 3, 0.4845, 0.4845, 0.4845));

  const uint8_t *profile;
  size_t size;
  OK(tintype_colorimetry_icc_profile(color, &profile, &size));
  CHECK_EQUAL(profile[2] << 8 | profile[3], size);
  CHECK(!memcmp(profile + 12, "mntrRGB XYZ ", 12) && !memcmp(profile + 36, "acsp", 4));
  tintype_colorimetry_free(color);
}

int main(void) {
  RUN(red_gets_its_published_codes);
  RUN(a_calibration_gives_xyz_srgb_and_a_profile);
  return finish_tests();
}
