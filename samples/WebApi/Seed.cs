namespace WebApi;

public static class Seed
{
    private static readonly string[] Firstnames = ["Amara", "Bo", "Chidi", "Dana", "Emil", "Farah", "Goran", "Hana", "Ines", "Jun"];
    private static readonly string[] Lastnames = ["Lee", "Okafor", "Duarte", "Hale", "Novak", "Sato"];
    private static readonly string[] Skills = ["chess", "cooking", "sailing", "singing"];

    /// <summary>Adds 60 people to an empty collection.</summary>
    public static async Task IfEmptyAsync(IPersonRepository people)
    {
        if (await people.ExistsByIdIsNotNullAsync())
        {
            return;
        }

        var names = Firstnames.SelectMany(_ => Lastnames, (first, last) => (First: first, Last: last));
        await people.InsertAllAsync(names.Select((name, index) => new Person
        {
            Firstname = name.First,
            Lastname = name.Last,
            Age = 30 + (index * 7 % 41),
            Email = $"{name.First}.{name.Last}@example.org".ToLowerInvariant(),
            Skills = [Skills[index % 4], Skills[(index + 1) % 4]],
        }));
    }
}
