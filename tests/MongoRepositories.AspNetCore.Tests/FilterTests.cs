namespace MongoRepositories.AspNetCore.Tests;

public class FilterTests(string style) : BothStylesTest(style)
{
    private const string Everyone = "Ann Bob Cy Di Ed";

    [TestCase("lastname=Lee&age=30", "Ann")]
    [TestCase("LASTNAME=+Lee%20&Age=%2030", "Ann")]
    [TestCase("lastname=lee", "")]
    [TestCase("lastname=&age=+&unknown=", Everyone)]
    [TestCase("&+&lastname&utm_source", Everyone)]
    [TestCase("age=19&age=&AGE=55", "Di Ed")]
    [TestCase("lastname=Smith,+Jr.", "Cy")]
    [TestCase("home.city=New+York", "Ann")]
    [TestCase("home.city=New%20York", "Ann")]
    [TestCase("tags=go", "Bob")]
    [TestCase("tags=go&tags=chess", "Ann Bob")]
    [TestCase("tag=GO", "Ann Bob")]
    [TestCase("tag=CHES&tag=o", "")]
    [TestCase("visited=Oslo&visited=Rome", "Ann")]
    [TestCase("rank=1", "Ann")]
    [TestCase("maxRank=5", "Ann")]
    [TestCase("over=41", "Ed")]
    [TestCase("fee=1.50", "Ann")]
    [TestCase("minFee=1.5", "Ann Cy")]
    [TestCase("height=1.75&active=TRUE", "Ann")]
    [TestCase("level=SILVER&level=2", "Ann Cy")]
    [TestCase("level=Top-Tier&earlier=basic", "Ann")]
    [TestCase("card=0F8FAD5B-D9CB-469F-A165-70867728950E", "Ann")]
    [TestCase("badge=ab", "Ann")]
    [TestCase($"import={ClubApp.BobId}", "Ann")]
    [TestCase($"ID={ClubApp.BobId}&id=cy&id=hidden", "Bob Cy")]
    [TestCase("note=mine&v=1&utm_source=mail", Everyone)]
    public async Task Values_are_read_as_people_type_them(string query, string names) => await AssertFindsAsync(query, names);

    [TestCase("q", "LE", "Ann Bob Ed")]
    [TestCase("q", "émi", "Ed")]
    [TestCase("q", "SMITH, ", "Cy")]
    [TestCase("q", ".*", "Di")]
    [TestCase("q", "A.*(B) [C]+\\D #$", "Di")]
    [TestCase("q", "^L", "")]
    [TestCase("q", "x|L", "")]
    [TestCase("q", "\\", "Di")]
    [TestCase("q", "\\Q\v\t\n\f{", "")]
    [TestCase("part", "le", "Ed")]
    [TestCase("start", "Le", "Ann Bob")]
    [TestCase("start", "ee", "")]
    [TestCase("town", "iz", "Di")]
    [TestCase("lastname", "{\"$ne\":null}", "")]
    [TestCase("lastname", "$last_name", "")]
    [TestCase("lastname", "/Lee/", "")]
    public async Task Text_stays_text(string parameter, string text, string names) =>
        await AssertFindsAsync($"{parameter}={Uri.EscapeDataString(text)}", names);

    [TestCase("joined=2024-05-31T22:30:00Z", "Ann")]
    [TestCase("joined=2024-05-31t22:30z", "Ann")]
    [TestCase("joined=2024-05-31+22:30", "Ann")]
    [TestCase("joined=2024-06-01T07:30:00.000%2B09:00", "Ann")]
    [TestCase("joined=2024-06-01T07:30:00+09:00", "Ann")]
    [TestCase("joined=2024-05-31T17:30-0500", "Ann")]
    [TestCase("joined=2024-06-01", "Bob")]
    [TestCase("from=2024-05-31&before=2024-06-01", "Ann")]
    [TestCase("seen=2024-06-01T10:00", "Ann")]
    [TestCase("seenAfter=2024-06-01T11:59+02:00", "Ann")]
    [TestCase("seenAfter=2024-06-01T10:00", "")]
    [TestCase("born=1994-02-03&bornAfter=1994-02-02", "Ann")]
    public async Task Dates_are_iso_and_utc_unless_they_have_an_offset(string query, string names) => await AssertFindsAsync(query, names);

    [TestCase("age", "thirty")]
    [TestCase("age", "30,41")]
    [TestCase("age", "3000000000")]
    [TestCase("fee", "1,5")]
    [TestCase("height", "NaN")]
    [TestCase("height", "1e999")]
    [TestCase("active", "yes")]
    [TestCase("level", "7")]
    [TestCase("level", "Basic,Silver")]
    [TestCase("card", "0f8f")]
    [TestCase("import", "xyz")]
    [TestCase("badge", "abc")]
    [TestCase("joined", "01/02/2024")]
    [TestCase("joined", "2024-02-30")]
    [TestCase("joined", "0001-01-01T00:00%2B09:00")]
    [TestCase("born", "1994-02-03T10:00")]
    [TestCase("q", "a%00b")]
    [TestCase("over", "1&over=2")]
    [TestCase("lastnme", "Lee")]
    [TestCase("age[$gt]", "1")]
    [TestCase("members", "1")]
    public async Task Anything_else_is_refused_by_name(string parameter, string text) =>
        (await GetAsync($"/members?{parameter}={text}")).AssertRefuses(parameter);

    [TestCase("/members?age>30", "age>30")]
    [TestCase("/members?size=2&lastname%3DLee", "lastname=Lee")]
    [TestCase("/members?lastname:Lee", "lastname:Lee")]
    [TestCase("/members?filter=Lee", "filter")]
    [TestCase("/members?number=1", "number")]
    [TestCase("/slice?lastname=Lee", "lastname")]
    [TestCase("/slice?pgae=1", "pgae")]
    [TestCase("/sorted?size=2", "size")]
    [TestCase("/feed?page=1", "page")]
    [TestCase("/two?age=30", "age")]
    public async Task What_a_list_would_not_apply_is_refused(string url, string parameter) =>
        (await GetAsync(url)).AssertRefuses(parameter);

    [Test]
    public async Task A_line_break_in_an_unknown_name_does_not_reach_the_message() =>
        Assert.That((string)(await GetAsync("/members?a%0Ab=1")).Json["detail"], Does.StartWith("The parameter 'a?b' is not"));

    [Test]
    public async Task The_number_and_length_of_values_have_limits()
    {
        var hundred = string.Concat(Enumerable.Range(0, 99).Select(number => $"q={number}&")) + "q=smith";

        await AssertFindsAsync(hundred, "Cy");
        await AssertFindsAsync($"q={new string('*', 1000)}", "");
        (await GetAsync($"/members?{hundred}&q=one-more")).AssertRefuses("q");
        (await GetAsync($"/members?q={new string('*', 1001)}")).AssertRefuses("q");
    }

    [TestCase("sort=passwordHash", "sort=passwordHush")]
    [TestCase("passwordHash=secret", "passwordHush=secret")]
    public async Task A_hidden_property_is_refused_like_one_that_does_not_exist(string hidden, string absent)
    {
        Reply one = await GetAsync($"/members?{hidden}"), other = await GetAsync($"/members?{absent}");

        one.AssertRefuses(hidden.Split('=')[0]);
        Assert.That((string)one.Json["detail"], Is.EqualTo(((string)other.Json["detail"]).Replace("Hush", "Hash")));
    }

    [Test]
    public async Task A_named_allow_list_replaces_the_entitys_and_cannot_undo_a_query_filter()
    {
        Assert.That(await NamesAsync("/staff?sort=fee,desc&size=2"), Is.EqualTo("Cy Ann"));
        Assert.That(await NamesAsync("/staff?hidden=true"), Is.Empty);
        (await GetAsync("/staff?age=30")).AssertRefuses("age");
        (await GetAsync("/members?sort=fee")).AssertRefuses("sort");
    }

    private async Task AssertFindsAsync(string query, string names)
    {
        Assert.That(await NamesAsync($"/members?sort=name&{query}"), Is.EqualTo(names));
        if (!query.Contains("note="))
        {
            Assert.That(await NamesAsync($"/feed?sort=name&{query}"), Is.EqualTo(names));
        }
    }
}
