//! Tells a few words of Korean from Chinese. EUC-KR and GBK use the same pairs of bytes, and a
//! statistical detector needs a longer text to see which is meant.

use encoding_rs::{EUC_KR, GBK};

/// The detector is trusted with a text of more characters than this.
const MAX_DOUBTFUL_CHARACTERS: usize = 50;
/// The 450 syllables that are most frequent in the Korean names of GeoNames' towns, with more weight
/// for the towns of Korea. Only about one Chinese character in eight reads as one of them.
const COMMON_SYLLABLES: &str = "\
    가간갈감갑강개거건검게겐겔겸경계고곡골공곶과곽관광괴교구군굴귀규그글금급기길김나낙난남낭내\
    냐너넌네녕노논농뇌누뉴니닌닝다단달담당대더덕던데덴델도돌동두뒤드든들디딘딩라락란랄람랑래랜\
    랫랭랴량러런럴럼레렉렌렐렘력령례로록론롤롬롭롱뢰룡루룩룬룸뤼류률르른를름릉리릭린릴림링마막\
    만말망매맨머먼메멘멜면명모목몬몰몽묘무문미민밀밍바반발방배백밸뱅버번벌법베벤벨별병보복본볼\
    봉부북불뷔브블비빅빈빌빙사산살삼상샌생샤샬샹서석선설섬성세센셀셰셸소속손솔송쇼수순술쉬슈슐\
    스슨슬승시신실심싱쌍쓰아악안알암압앙애앤앨야양어언얼에엔엘여역연열염영예옌옐오옥온올옹와완\
    왕왜외요용우운울웅워원월웨웰위윈윌유율은음읍의이익인일임자잔잘잠장재잭저적전점접정제젠젤조\
    존종주중즈즐지직진질징차창처척천철청체첼초촌추춘충취츠치친칠침카칸칼캄캉캐캠커컨컬케켄코콘\
    콜콤콩쿠쿤쿨크클키킨킬킹타탄탈탐탕태택터턴털테텐텔토톡톤통투툴트특틀티틴틸팅파판팔팡패퍼페\
    펜펠평포폰폴퐁푸풀풍프플피핀필핑하학한할함합항해햄허헌헤헨헬현혜호홀홍화환황회후흐흑흥히힐";

/// Whether a short text that reads as EUC-KR is more likely to be Chinese.
pub(super) fn is_misread_chinese(bytes: &[u8]) -> bool {
    let korean = EUC_KR.decode_without_bom_handling(bytes).0;
    let characters: Vec<_> = korean.chars().filter(|character| !character.is_ascii()).collect();
    let common = characters.iter().filter(|&&character| COMMON_SYLLABLES.contains(character));
    characters.len() <= MAX_DOUBTFUL_CHARACTERS
        && common.count() * 2 < characters.len()
        && GBK.decode_without_bom_handling_and_without_replacement(bytes).is_some()
}
