//! The fifty standard FACS controls.

/// The abbreviation that files store, and the `FaceControls` property it stands for.
const CONTROLS: [(&str, &str); 50] = [
    ("c_COR", "Corrugator"),
    ("c_CR", "ChinRaiser"),
    ("c_CRUL", "ChinRaiserUpperLip"),
    ("c_ELD", "EyesLookDown"),
    ("c_ELL", "EyesLookLeft"),
    ("c_ELR", "EyesLookRight"),
    ("c_ELU", "EyesLookUp"),
    ("c_FN", "Funneler"),
    ("c_FP", "FlatPucker"),
    ("c_JD", "JawDrop"),
    ("c_JL", "JawLeft"),
    ("c_JR", "JawRight"),
    ("c_LLS", "LowerLipSuck"),
    ("c_LP", "LipPresser"),
    ("c_LPT", "LipsTogether"),
    ("c_ML", "MouthLeft"),
    ("c_MR", "MouthRight"),
    ("c_PK", "Pucker"),
    ("c_TD", "TongueDown"),
    ("c_TO", "TongueOut"),
    ("c_TU", "TongueUp"),
    ("c_ULS", "UpperLipSuck"),
    ("l_BL", "LeftBrowLowerer"),
    ("l_CHP", "LeftCheekPuff"),
    ("l_CHR", "LeftCheekRaiser"),
    ("l_DM", "LeftDimpler"),
    ("l_EC", "LeftEyeClosed"),
    ("l_EULR", "LeftEyeUpperLidRaiser"),
    ("l_IBR", "LeftInnerBrowRaiser"),
    ("l_LCD", "LeftLipCornerDown"),
    ("l_LCP", "LeftLipCornerPuller"),
    ("l_LLD", "LeftLowerLipDepressor"),
    ("l_LS", "LeftLipStretcher"),
    ("l_NW", "LeftNoseWrinkler"),
    ("l_OBR", "LeftOuterBrowRaiser"),
    ("l_ULR", "LeftUpperLipRaiser"),
    ("r_BL", "RightBrowLowerer"),
    ("r_CHP", "RightCheekPuff"),
    ("r_CHR", "RightCheekRaiser"),
    ("r_DM", "RightDimpler"),
    ("r_EC", "RightEyeClosed"),
    ("r_EULR", "RightEyeUpperLidRaiser"),
    ("r_IBR", "RightInnerBrowRaiser"),
    ("r_LCD", "RightLipCornerDown"),
    ("r_LCP", "RightLipCornerPuller"),
    ("r_LLD", "RightLowerLipDepressor"),
    ("r_LS", "RightLipStretcher"),
    ("r_NW", "RightNoseWrinkler"),
    ("r_OBR", "RightOuterBrowRaiser"),
    ("r_ULR", "RightUpperLipRaiser"),
];

pub(crate) fn full_name(short: &[u8]) -> Option<&'static str> {
    CONTROLS.iter().find(|control| control.0.as_bytes() == short).map(|control| control.1)
}

pub(crate) fn short_name(full: &str) -> Option<&'static str> {
    CONTROLS.iter().find(|control| control.1.eq_ignore_ascii_case(full)).map(|control| control.0)
}
