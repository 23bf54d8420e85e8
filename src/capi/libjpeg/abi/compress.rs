//! The compression object.

use std::ffi::{c_double, c_int, c_uint, c_void};

use super::*;

/// A compression object.
#[repr(transparent)]
pub struct j_compress_ptr(pub(super) *mut jpeg_compress_struct);

/// The parameters and state of an encoder.
///
/// Describe the input, call `jpeg_set_defaults`, then change what you wish up to `write_Adobe_marker`.
/// The library sets the fields after that.
#[repr(C)]
pub struct jpeg_compress_struct {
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
    /// Where the compressed bytes go.
    pub dest: *mut jpeg_destination_mgr,
    /// The input's width in pixels.
    pub image_width: JDIMENSION,
    /// The input's height in pixels.
    pub image_height: JDIMENSION,
    /// Samples in an input pixel.
    pub input_components: c_int,
    /// The input's colour space.
    pub in_color_space: J_COLOR_SPACE,
    /// Has no effect.
    pub input_gamma: c_double,
    /// Decode at `scale_num / scale_denom` of the size. That is rounded up to a number of eighths,
    /// and is at most 2.
    #[cfg(feature = "abi8")]
    pub scale_num: c_uint,
    /// Has no effect: the encoder does not scale.
    #[cfg(feature = "abi8")]
    pub scale_denom: c_uint,
    /// The width in the file. Set it yourself only for `jpeg_write_coefficients`.
    #[cfg(feature = "abi8")]
    pub jpeg_width: JDIMENSION,
    /// The height in the file, likewise.
    #[cfg(feature = "abi8")]
    pub jpeg_height: JDIMENSION,
    /// Bits in a sample: 8 or 12, or 2 to 16 when lossless.
    pub data_precision: c_int,
    /// Components in the file.
    pub num_components: c_int,
    /// The file's colour space. Set it with `jpeg_set_colorspace`.
    pub jpeg_color_space: J_COLOR_SPACE,
    /// One entry for each component in the file.
    pub comp_info: *mut jpeg_component_info,
    /// The quantisation tables; NULL where there is none.
    pub quant_tbl_ptrs: [*mut JQUANT_TBL; NUM_QUANT_TBLS],
    /// The percentages that `jpeg_default_qtables` applies.
    #[cfg(feature = "abi8")]
    pub q_scale_factor: [c_int; NUM_QUANT_TBLS],
    /// The DC Huffman tables; NULL where there is none.
    pub dc_huff_tbl_ptrs: [*mut JHUFF_TBL; NUM_HUFF_TBLS],
    /// The AC Huffman tables; NULL where there is none.
    pub ac_huff_tbl_ptrs: [*mut JHUFF_TBL; NUM_HUFF_TBLS],
    /// Arithmetic coding: the lower conditioning bound of each DC table.
    pub arith_dc_L: [UINT8; NUM_ARITH_TBLS],
    /// Arithmetic coding: the upper conditioning bound of each DC table.
    pub arith_dc_U: [UINT8; NUM_ARITH_TBLS],
    /// Arithmetic coding: the conditioning index of each AC table.
    pub arith_ac_K: [UINT8; NUM_ARITH_TBLS],
    /// Entries in `scan_info`.
    pub num_scans: c_int,
    /// The list of scans to write, or NULL for one scan of everything. `jpeg_simple_progression`
    /// sets it.
    pub scan_info: *const jpeg_scan_info,
    /// You give each component's own samples to `jpeg_write_raw_data`, already converted and
    /// downsampled.
    pub raw_data_in: boolean,
    /// Use arithmetic coding instead of Huffman coding.
    pub arith_code: boolean,
    /// Make the file smaller, with Huffman tables made for the image. That takes more time and
    /// memory.
    pub optimize_coding: boolean,
    /// Must be FALSE.
    pub CCIR601_sampling: boolean,
    /// Has no effect.
    #[cfg(feature = "abi8")]
    pub do_fancy_downsampling: boolean,
    /// How much to blur the input, from 0 to 100.
    pub smoothing_factor: c_int,
    /// How accurately the DCT is computed.
    pub dct_method: J_DCT_METHOD,
    /// MCUs between restart markers, or 0 for none.
    pub restart_interval: c_uint,
    /// If positive, gives the restart interval in rows of MCUs instead.
    pub restart_in_rows: c_int,
    /// Write a JFIF marker, from the next five fields.
    pub write_JFIF_header: boolean,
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
    /// Write an Adobe marker, which names the colour transform.
    pub write_Adobe_marker: boolean,
    /// How many rows the encoder has taken.
    pub next_scanline: JDIMENSION,
    /// The scan script is progressive.
    pub progressive_mode: boolean,
    /// The largest horizontal sampling factor.
    pub max_h_samp_factor: c_int,
    /// The largest vertical sampling factor.
    pub max_v_samp_factor: c_int,
    /// The width of a block.
    #[cfg(feature = "abi8")]
    pub min_DCT_h_scaled_size: c_int,
    /// The height of a block.
    #[cfg(feature = "abi8")]
    pub min_DCT_v_scaled_size: c_int,
    /// How many rows of MCUs the image has, in a scan of all its components.
    pub total_iMCU_rows: JDIMENSION,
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
    pub MCU_membership: [c_int; C_MAX_BLOCKS_IN_MCU],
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
    /// Unused; keeps libjpeg's layout.
    pub master: *mut jpeg_comp_master,
    /// Unused; keeps libjpeg's layout.
    pub main: *mut jpeg_c_main_controller,
    /// Unused; keeps libjpeg's layout.
    pub prep: *mut jpeg_c_prep_controller,
    /// Unused; keeps libjpeg's layout.
    pub coef: *mut jpeg_c_coef_controller,
    /// Unused; keeps libjpeg's layout.
    pub marker: *mut jpeg_marker_writer,
    /// See `jpegint.h`.
    pub cconvert: *mut jpeg_color_converter,
    /// Unused; keeps libjpeg's layout.
    pub downsample: *mut jpeg_downsampler,
    /// Unused; keeps libjpeg's layout.
    pub fdct: *mut jpeg_forward_dct,
    /// Unused; keeps libjpeg's layout.
    pub entropy: *mut jpeg_entropy_encoder,
    /// Where `jpeg_simple_progression` keeps its script.
    pub script_space: *mut jpeg_scan_info,
    /// How many entries fit there.
    pub script_space_size: c_int,
}

/// Private to the library.
pub struct jpeg_comp_master(());
/// Private to the library.
pub struct jpeg_c_main_controller(());
/// Private to the library.
pub struct jpeg_c_prep_controller(());
/// Private to the library.
pub struct jpeg_c_coef_controller(());
/// Private to the library.
pub struct jpeg_marker_writer(());
/// Private to the library.
pub struct jpeg_downsampler(());
/// Private to the library.
pub struct jpeg_forward_dct(());
/// Private to the library.
pub struct jpeg_entropy_encoder(());
