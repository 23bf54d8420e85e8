//! The decompression object.

use std::ffi::{c_double, c_int, c_uint, c_void};

use super::*;

/// A decompression object.
#[repr(transparent)]
pub struct j_decompress_ptr(pub(super) *mut jpeg_decompress_struct);

/// Reads the segment whose marker is in `unread_marker`. Returns FALSE to suspend.
pub type jpeg_marker_parser_method =
    Option<unsafe extern "C-unwind" fn(cinfo: j_decompress_ptr) -> boolean>;

/// The parameters and state of a decoder.
///
/// `jpeg_read_header` describes the image and chooses defaults. Before `jpeg_start_decompress` you
/// may change the fields from `jpeg_color_space` to `enable_2pass_quant`, and the colour map.
#[repr(C)]
pub struct jpeg_decompress_struct {
    /// The error manager. Set it before creating the object.
    pub err: *mut jpeg_error_mgr,
    /// The memory manager. You may replace its methods, but not the manager.
    pub mem: *mut jpeg_memory_mgr,
    /// A progress monitor, or NULL.
    pub progress: *mut jpeg_progress_mgr,
    /// Yours; the library never touches it.
    pub client_data: *mut c_void,
    /// Which kind of object this is.
    pub is_decompressor: boolean,
    /// Which calls the object accepts now. Do not write it: the library keeps its own record, and
    /// follows a change only where that is safe.
    pub global_state: c_int,
    /// Where the compressed bytes come from.
    pub src: *mut jpeg_source_mgr,
    /// The file's width in pixels.
    pub image_width: JDIMENSION,
    /// The file's height in pixels.
    pub image_height: JDIMENSION,
    /// Components in the file.
    pub num_components: c_int,
    /// The file's colour space, as guessed from its markers.
    pub jpeg_color_space: J_COLOR_SPACE,
    /// The colour space to deliver.
    pub out_color_space: J_COLOR_SPACE,
    /// Decode at `scale_num / scale_denom` of the size. That is rounded up to a number of eighths,
    /// and is at most 2.
    pub scale_num: c_uint,
    /// See `scale_num`.
    pub scale_denom: c_uint,
    /// Has no effect.
    pub output_gamma: c_double,
    /// Keep the whole image, so that you can show it after each scan with `jpeg_start_output`.
    pub buffered_image: boolean,
    /// You take each component's own samples from `jpeg_read_raw_data`, neither enlarged nor
    /// converted.
    pub raw_data_out: boolean,
    /// How accurately the DCT is computed.
    pub dct_method: J_DCT_METHOD,
    /// Enlarge components of lower resolution smoothly. If FALSE, their samples are repeated.
    pub do_fancy_upsampling: boolean,
    /// Estimate the coefficients that a progressive file has not yet sent.
    pub do_block_smoothing: boolean,
    /// Reduce the picture to a palette: each output pixel is then an index into `colormap`.
    pub quantize_colors: boolean,
    /// How to dither when quantising, and for `JCS_RGB565`.
    pub dither_mode: J_DITHER_MODE,
    /// Choose a palette that fits the image. If FALSE, a fixed one is used, which is faster.
    pub two_pass_quantize: boolean,
    /// The most colours that a chosen map may have.
    pub desired_number_of_colors: c_int,
    /// Buffered-image mode: a later pass may use a fixed colour map.
    pub enable_1pass_quant: boolean,
    /// Buffered-image mode: a later pass may use your colour map.
    pub enable_external_quant: boolean,
    /// Buffered-image mode: a later pass may use a fitted colour map.
    pub enable_2pass_quant: boolean,
    /// Pixels in an output row.
    pub output_width: JDIMENSION,
    /// Rows of output.
    pub output_height: JDIMENSION,
    /// Components of `out_color_space`.
    pub out_color_components: c_int,
    /// Samples in an output pixel: 1 when quantising.
    pub output_components: c_int,
    /// The fewest rows that are efficient to ask for at once; 4 at most.
    pub rec_outbuf_height: c_int,
    /// Entries in `colormap`.
    pub actual_number_of_colors: c_int,
    /// A row for each component and a column for each colour, or NULL.
    pub colormap: JSAMPARRAY,
    /// How many rows have been delivered.
    pub output_scanline: JDIMENSION,
    /// How many scans have begun.
    pub input_scan_number: c_int,
    /// Rows of interleaved MCUs read in that scan.
    pub input_iMCU_row: JDIMENSION,
    /// The scan that the output shows.
    pub output_scan_number: c_int,
    /// Rows of interleaved MCUs turned into samples.
    pub output_iMCU_row: JDIMENSION,
    /// For each component and zigzag index, the lowest bit received so far, or -1. NULL unless
    /// the file is progressive.
    pub coef_bits: *mut [c_int; DCTSIZE2],
    /// The quantisation tables; NULL where there is none.
    pub quant_tbl_ptrs: [*mut JQUANT_TBL; NUM_QUANT_TBLS],
    /// The DC Huffman tables; NULL where there is none.
    pub dc_huff_tbl_ptrs: [*mut JHUFF_TBL; NUM_HUFF_TBLS],
    /// The AC Huffman tables; NULL where there is none.
    pub ac_huff_tbl_ptrs: [*mut JHUFF_TBL; NUM_HUFF_TBLS],
    /// Bits in a sample.
    pub data_precision: c_int,
    /// One entry for each component in the file.
    pub comp_info: *mut jpeg_component_info,
    /// Unused; keeps libjpeg's layout.
    #[cfg(feature = "abi8")]
    pub is_baseline: boolean,
    /// The file is progressive.
    pub progressive_mode: boolean,
    /// The file uses arithmetic coding.
    pub arith_code: boolean,
    /// Arithmetic coding: the lower conditioning bound of each DC table.
    pub arith_dc_L: [UINT8; NUM_ARITH_TBLS],
    /// Arithmetic coding: the upper conditioning bound of each DC table.
    pub arith_dc_U: [UINT8; NUM_ARITH_TBLS],
    /// Arithmetic coding: the conditioning index of each AC table.
    pub arith_ac_K: [UINT8; NUM_ARITH_TBLS],
    /// MCUs between restart markers, or 0 for none.
    pub restart_interval: c_uint,
    /// The file has a JFIF marker, which gave the next five fields.
    pub saw_JFIF_marker: boolean,
    /// The JFIF version, before the point.
    pub JFIF_major_version: UINT8,
    /// The JFIF version, after the point.
    pub JFIF_minor_version: UINT8,
    /// 0: the densities give only an aspect ratio; 1: per inch; 2: per centimetre.
    pub density_unit: UINT8,
    /// Pixels per unit, across.
    pub X_density: UINT16,
    /// Pixels per unit, down.
    pub Y_density: UINT16,
    /// The file has an Adobe marker.
    pub saw_Adobe_marker: boolean,
    /// That marker's colour transform: 0 none, 1 YCbCr, 2 YCCK.
    pub Adobe_transform: UINT8,
    /// Must be FALSE.
    pub CCIR601_sampling: boolean,
    /// The segments that `jpeg_save_markers` asked for, in file order.
    pub marker_list: jpeg_saved_marker_ptr,
    /// The largest horizontal sampling factor.
    pub max_h_samp_factor: c_int,
    /// The largest vertical sampling factor.
    pub max_v_samp_factor: c_int,
    /// The least width of a block after scaling.
    #[cfg(feature = "abi8")]
    pub min_DCT_h_scaled_size: c_int,
    /// The least height of a block after scaling.
    #[cfg(feature = "abi8")]
    pub min_DCT_v_scaled_size: c_int,
    /// The least side of a block after scaling.
    #[cfg(not(feature = "abi8"))]
    pub min_DCT_scaled_size: c_int,
    /// How many rows of MCUs the image has, in a scan of all its components.
    pub total_iMCU_rows: JDIMENSION,
    /// Private to the library.
    pub sample_range_limit: *mut JSAMPLE,
    /// How many components the current scan has.
    pub comps_in_scan: c_int,
    /// Those components.
    pub cur_comp_info: [*mut jpeg_component_info; MAX_COMPS_IN_SCAN],
    /// The scan's width in MCUs.
    pub MCUs_per_row: JDIMENSION,
    /// The scan's height in MCUs.
    pub MCU_rows_in_scan: JDIMENSION,
    /// How many blocks an MCU of the scan has.
    pub blocks_in_MCU: c_int,
    /// For each of those blocks, its index in `cur_comp_info`.
    pub MCU_membership: [c_int; D_MAX_BLOCKS_IN_MCU],
    /// The scan's first coefficient, or its lossless predictor.
    pub Ss: c_int,
    /// The scan's last coefficient.
    pub Se: c_int,
    /// The lowest bit that earlier scans carried, or 0.
    pub Ah: c_int,
    /// The lowest bit that the scan carries.
    pub Al: c_int,
    /// Always `DCTSIZE`.
    #[cfg(feature = "abi8")]
    pub block_size: c_int,
    /// The position in a block of each zigzag index.
    #[cfg(feature = "abi8")]
    pub natural_order: *const c_int,
    /// The last zigzag index of a block.
    #[cfg(feature = "abi8")]
    pub lim_Se: c_int,
    /// A marker that has been read and not yet handled, or 0.
    pub unread_marker: c_int,
    /// The library's own state.
    pub master: *mut jpeg_decomp_master,
    /// Unused; keeps libjpeg's layout.
    pub main: *mut jpeg_d_main_controller,
    /// Unused; keeps libjpeg's layout.
    pub coef: *mut jpeg_d_coef_controller,
    /// Unused; keeps libjpeg's layout.
    pub post: *mut jpeg_d_post_controller,
    /// See `jpegint.h`.
    pub inputctl: *mut jpeg_input_controller,
    /// See `jpegint.h`.
    pub marker: *mut jpeg_marker_reader,
    /// Unused; keeps libjpeg's layout.
    pub entropy: *mut jpeg_entropy_decoder,
    /// Unused; keeps libjpeg's layout.
    pub idct: *mut jpeg_inverse_dct,
    /// Unused; keeps libjpeg's layout.
    pub upsample: *mut jpeg_upsampler,
    /// Unused; keeps libjpeg's layout.
    pub cconvert: *mut jpeg_color_deconverter,
    /// Unused; keeps libjpeg's layout.
    pub cquantize: *mut jpeg_color_quantizer,
}

/// Private to the library.
pub struct jpeg_decomp_master(());
/// Private to the library.
pub struct jpeg_d_main_controller(());
/// Private to the library.
pub struct jpeg_d_coef_controller(());
/// Private to the library.
pub struct jpeg_d_post_controller(());
/// Private to the library.
pub struct jpeg_entropy_decoder(());
/// Private to the library.
pub struct jpeg_inverse_dct(());
/// Private to the library.
pub struct jpeg_upsampler(());
/// Private to the library.
pub struct jpeg_color_deconverter(());
/// Private to the library.
pub struct jpeg_color_quantizer(());
