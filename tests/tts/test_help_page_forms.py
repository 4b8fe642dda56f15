"""Each written form in the field reports, and others of its kind. The readings are model-labelled."""

from tests.tts.readings import readings
from voiceapp.tts.normalize.spoken_form import spoken_form


@readings("""
    dial *67 and then press # => dial star six seven and then press pound
    Press * to go back, or # to finish. => Press star to go back, or pound to finish.
    Dial *#06# or #31#. => Dial star pound zero six pound or pound three one pound.
    Enter 1234# now => Enter one two three four pound now
    Use *72 to forward calls => Use star seven two to forward calls
    Enter your PIN followed by the # key => Enter your pin followed by the pound key
    Press the pound key (#). => Press the pound key.
    press 1, then * => press one, then star
    dial #250 => dial pound two five zero
    Account #: 12345678 => Account number: one two three four five six seven eight
    the # of guests => the number of guests
    Order #48213 and Apt #4B => Order number four eight two one three and Apartment four B
    *24 hours notice => twenty-four hours notice
    Fees* are $5* => Fees are five dollars
    Fields marked with * are needed => Fields marked with asterisk are needed
    Tag #ParkSafe and C# => Tag hashtag ParkSafe and C sharp
""")
def test_phone_keys_are_named(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    Text PARK to 55512; 911 or 988 => Text PARK to five five five one two; nine one one or nine eight eight
    Text "HOME" to 741741. => Text HOME to seven four one seven four one.
    Reply STOP to 22395 => Reply STOP to two two three nine five
    Send it to 500 people => Send it to five hundred people
    Call 999 or 112. => Call nine nine nine or one one two.
    TTY: 711 => TTY: seven one one
    Dial 2-1-1 => Dial two one one
    We served 988 meals => We served nine hundred and eighty-eight meals
    The text dates from 2019. => The text dates from twenty nineteen.
    Call 911 and 2 people come => Call nine one one and two people come
    Call 100 of them => Call one hundred of them
    911 people came => nine hundred and eleven people came
    In an emergency, use 999 => In an emergency, use nine nine nine
    1-800-FLOWERS => one, eight hundred, FLOWERS
    1-877-222-VETS => one, eight seven seven, two two two, VETS
    555-0142 x204 => five five five, zero one four two, extension two zero four
    +18005550199 => plus one, eight hundred, five five five, zero one nine nine
    Call 2125550142 => Call two one two, five five five, zero one four two
    0800 123 4567 => zero eight zero zero, one two three, four five six seven
    a card ending in 4021 => a card ending in four zero two one
    123-45-6789 => one two three, four five, six seven eight nine
""")
def test_short_codes_and_phone_numbers_are_digits(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    a 401(k), 403(b) or 501(c)(3) => a four oh one K, four oh three B or five oh one C three
    two 401(k)s and a 401k => two four oh one K's and a four oh one K
    a 529 plan => a five twenty-nine plan
    Form 1040 and Form W-2 => Form ten forty and Form W two
    Form 12-3456 or 31-204EZ => Form twelve dash thirty-four fifty-six or thirty-one dash two oh four E Z
    Form 1099-MISC => Form ten ninety-nine-MISC
    Section 8.2 and § 504 => Section eight point two and section five oh four
    Rm. 204, Bldg. 3 => Room two oh four, Building three
    I-95 and Rte. 128 => I ninety-five and Route one twenty-eight
    Form AB-82C => Form AB eighty-two C
    Member ID 48213 => Member ID four eight two one three
    Title IX, Tier II, item (iii) => Title nine, Tier two, item, three
    John Smith III => John Smith the third
""")
def test_codes_are_names_not_amounts(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    open 8:30-5; 20~30 minutes => open eight thirty to five; twenty to thirty minutes
    9-5, M-F => nine to five, Monday to Friday
    noon-4 or 9am-5 => noon to four or nine AM to five
    9a-5p => nine AM to five PM
    0900-1700 => nine AM to five PM
    6pm-close => six PM to close
    between 8:30-5 => between eight thirty and five
    MON-FRI => Monday to Friday
    ages 5 - 12 => ages five to twelve
    5kg-10kg => five kilograms to ten kilograms
    10°C–20°C => ten degrees Celsius to twenty degrees Celsius
    -5–10 °C => minus five to ten degrees Celsius
    $5-10 for kids => five to ten dollars for kids
    $5k-$10k => five thousand dollars to ten thousand dollars
    50p-£1 => fifty pence to one pound
    10-20 € => ten to twenty euros
    6 months-2 years => six months to two years
    1/2-3/4 cup => one half to three quarters cup
    1½-2 hours => one and a half to two hours
    A-Z and K-12 => eigh to Z and K through twelve
    building 100-200 homes => building one hundred to two hundred homes
    order 2-3 at once => order two to three at once
    model 2019-2021 => model twenty nineteen to twenty twenty-one
    211 to 300 seats => two hundred and eleven to three hundred seats
    2019-20 => twenty nineteen to twenty
    2019–present => twenty nineteen to present
    1/5/2025-2/6/2025 => January fifth, twenty twenty-five to February sixth, twenty twenty-five
    250-1250 words => two hundred and fifty to one thousand two hundred and fifty words
    7/1-8/15 => July first to August fifteenth
""")
def test_a_range_has_its_to(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    a 50-50 split => a fifty fifty split
    Step 1 - 20 minutes => Step one, twenty minutes
    2 hours - $5 => two hours, five dollars
    Adults - $12 => Adults, twelve dollars
    10 - 3 = 7 => ten minus three equals seven
    part 88-12 => part eighty-eight dash twelve
    lot 20-0995 => lot twenty dash zero nine nine five
    a 10-10-10 feed => a ten dash ten dash ten feed
    ~20 minutes or ~$5 => about twenty minutes or about five dollars
    type O- or a B-. => type O negative or a B minus.
""")
def test_other_dashes_have_no_to(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    4.5/5 => four point five out of five
    rated 4/5 => rated four out of five
    9/10 customers => nine out of ten customers
    7 days/week => seven days per week
    24 hrs/day => twenty-four hours per day
    $5/adult, $12 / month => five dollars per adult, twelve dollars per month
    $30/person/night => thirty dollars per person per night
    $5/$8 => five dollars or eight dollars
    $10/2 hours => ten dollars for two hours
    5 mg/kg => five milligrams per kilogram
    due 3/15 => due March fifteenth
    closed on 7/4 and 12/25 => closed on July fourth and December twenty-fifth
    expires 09/2027 => expires September twenty twenty-seven
    1/4 of the fee => one quarter of the fee
    1/2 lb or 3/4" or 1 1/2 mi => half a pound or three quarters of an inch or one and a half miles
    page 2/3 => page two of three
    blood pressure of 120/80 => blood pressure of one hundred and twenty over eighty
    20/20 vision => twenty twenty vision
    credit/debit => credit or debit
    washer/dryer => washer slash dryer
    Sat/Sun => Saturday and Sunday
    w/ ice => with ice
    MM/DD/YYYY => month, day, year
""")
def test_a_slash_is_read_by_its_sense(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    CA$30 => thirty Canadian dollars
    AU$5 => five Australian dollars
    NZ$6 => six New Zealand dollars
    HK$7 => seven Hong Kong dollars
    R$8 => eight Brazilian reais
    $30 CAD or CAD 30 or USD $30 => thirty Canadian dollars or thirty Canadian dollars or thirty US dollars
    US $5.50 => five US dollars and fifty cents
    12,50 € => twelve euros and fifty cents
    €1.234,56 => one thousand two hundred and thirty-four euros and fifty-six cents
    1.500 € or 10 000 kr => one thousand five hundred euros or ten thousand kroner
    $4₉₉ => four dollars and ninety-nine cents
    CHF 20.- => twenty Swiss francs
    ₹1,00,000 or Rs. 500 => one hundred thousand rupees or five hundred rupees
    ₩5000 and ₱1 => five thousand won and one Philippine peso
    30$ or 99c or 50¢ => thirty dollars or ninety-nine cents or fifty cents
    $4.5 or $.99 => four dollars and fifty cents or ninety-nine cents
    $4⁹⁹ or $25¹ => four dollars and ninety-nine cents or twenty-five dollars
    £20pp or £900 pcm => twenty pounds per person or nine hundred pounds per month
    $25 dollars => twenty-five dollars
    -$5 => minus five dollars
    2 x $5 => two times five dollars
    prices in CA$ => prices in Canadian dollars
""")
def test_prices_are_read_in_any_notation(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    12" x 18" => twelve inches by eighteen inches
    8.5 x 11 in. => eight point five by eleven inches.
    a 6' fence, 5'10" tall => a six foot fence, five foot ten tall
    a 12" pizza => a twelve inch pizza
    Press "1" or choose 'Plan 2' => Press one or choose 'Plan two'
    12 in. wide => twelve inches wide
    900 sq. ft. of space => nine hundred square feet of space
    98.6 F => ninety-eight point six degrees Fahrenheit
    a 9V cell and a 60W bulb => a nine volt cell and a sixty watt bulb
    1h 30m => one hour thirty minutes
    +/- 5% => plus or minus five percent
    ★★★★☆ => four out of five stars
    a 5* hotel => a five star hotel
    3 * 4 => three times four
    Settings > Privacy => Settings, then Privacy
    age > 65 => age more than sixty-five
    ✓ Parking ✗ Pets => yes, Parking no, Pets
    the fee² is due => the fee is due
    a ratio of 1:20 => a ratio of one to twenty
    min. 8 characters => minimum eight characters
    9 a.m.-5 p.m. ET => nine AM to five PM Eastern time
    12:00 noon => noon
    updated 11-26-16 => updated November twenty-sixth, sixteen
    07-Feb-2016 => the seventh of February twenty sixteen
    2025.03.04 => March fourth, twenty twenty-five
""")
def test_sizes_and_signs_keep_their_meaning(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    the Main St. Garage => the Main Street Garage
    the Elm Dr. Entrance => the Elm Drive Entrance
    Visit St. Kevin's or Mount St. Helens => Visit Saint Kevin's or Mount Saint Helens
    Contact Dr. Lee => Contact Doctor Lee
    St. Louis, MO 63101-1234 => Saint Louis, Missouri six three one zero one, dash one two three four
    an office in Austin, TX => an office in Austin, Texas
    Jo Lee, MD => Jo Lee, MD
    W. 42nd St. and 5th Ave. => West forty-second Street and fifth Avenue.
    12-14 High St => twelve to fourteen High Street
    1600 Pennsylvania Ave. NW, Ste. 200 => sixteen hundred Pennsylvania Avenue Northwest, Suite two hundred
    1250 Broadway, 3rd Fl. => twelve fifty Broadway, third floor.
    911 Oak Cir => nine eleven Oak Circle
    450 Martin Luther King Jr. Blvd => four fifty Martin Luther King Junior Boulevard
    100 N St NW => one hundred N Street Northwest
    PO Box 1234 => P O Box twelve thirty-four
    Hwy 101 => Highway one oh one
    12 St. John St. => twelve Saint John Street.
""")
def test_streets_are_read_as_a_local_would(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    text JOIN to 22-333 => text JOIN to two two three three three
    press ** to exit => press star star to exit
    Use one of ! @ # $ or ^ => Use one of exclamation mark, at sign, pound sign, dollar sign, caret
    Press *9 or #2 => Press star nine or pound two
    It costs 1 200 € => It costs one thousand two hundred euros
    Open 8.30-5.30 => Open eight thirty to five thirty
    Mon thru Fri => Monday through Friday
    Dec 24 & 25 => December twenty-fourth and twenty-fifth
    due 31/12 => due the thirty-first of December
    twice/day => twice per day
    24" W x 36" H => twenty-four inches wide by thirty-six inches high
    EUR 1.200 => one thousand two hundred euros
    1,5 kg => one point five kilograms
    1 000 000 => one million
    123 N MAIN ST => one twenty-three North Main Street
    a Level I trauma center => a Level one trauma center
    W-2s and 1099s => W twos and ten ninety-nines
""")
def test_more_notations_from_help_pages(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    Rate: 12,5, Size: 3 => Rate: twelve point five, Size: three
    It takes 1,5 hours => It takes one point five hours
    1,5-2,5 m => one point five to two point five meters
    1.234,5 km => one thousand two hundred and thirty-four point five kilometers
    0,125 kg => zero point one two five kilograms
    2,5 million people => two point five million people
    12,5 € or $12,5 => twelve euros and fifty cents or twelve dollars and fifty cents
    See pages 12,15 => See pages twelve, fifteen
    Take bus 1,2 or 3 => Take bus one, two or three
    Zone 2,3 only => Zone two, three only
    at 9:15,10:30 => at nine fifteen, ten thirty
    Line 12,5,7 => Line twelve, five, seven
    May 5,2024 => May five, twenty twenty-four
""")
def test_a_decimal_comma_is_told_from_a_list(written, spoken):
    assert spoken_form(written) == spoken


@readings("""
    No. 5 High St. => number five High Street.
    1/2 mi. from here => half a mile from here
""")
def test_an_abbreviation_beside_an_address_or_a_fraction_leaves_no_stop(written, spoken):
    assert spoken_form(written) == spoken
