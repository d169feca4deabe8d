using System.Globalization;

namespace MongoRepositories.IntegrationTests.Mapping;

public class EnvironmentTests
{
    // .NET falls back to UTC and the invariant culture without a word when it lacks their data, which would hide what CI is there to find.
    [Test]
    public void The_zone_and_the_culture_that_the_environment_names_are_in_effect()
    {
        var expected = Environment.GetEnvironmentVariable("EXPECT_TOKYO_AND_TURKISH") is not null;
        var offset = TimeZoneInfo.Local.GetUtcOffset(new DateTime(2031, 5, 2));
        var capital = "i".ToUpper(CultureInfo.CurrentCulture);

        Assert.That(
            !expected || (offset, capital) == (TimeSpan.FromHours(9), "İ"), $"The offset is {offset}, and a capital i is {capital}.");
    }
}
