import datetime
import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.comparison
import django.db.models.functions.text
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
    ]

    operations = [
        migrations.CreateModel(
            name='Area',
            fields=[
                ('code', models.CharField(max_length=3, primary_key=True, serialize=False)),
                ('name', models.CharField(max_length=40)),
                ('position', models.PositiveSmallIntegerField(help_text='North to south; the country digit.', unique=True)),
            ],
            options={
                'ordering': ['position'],
            },
        ),
        migrations.CreateModel(
            name='Agent',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=30, unique=True, verbose_name='code')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('area', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='agents', to='market.area', verbose_name='country')),
                ('kind', models.CharField(choices=[('trader', 'Trading company'), ('distributor', 'Distributor'), ('generator', 'Generator'), ('large_user', 'Large user'), ('transmitter', 'Transmission agent')], max_length=12, verbose_name='kind')),
                ('is_authorised', models.BooleanField(default=True, verbose_name='authorised to trade in the MER')),
                ('defaulted_on', models.DateField(blank=True, null=True, verbose_name='date of a past default')),
            ],
            options={
                'ordering': ['code'],
            },
        ),
        migrations.CreateModel(
            name='User',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('password', models.CharField(max_length=128, verbose_name='password')),
                ('last_login', models.DateTimeField(blank=True, null=True, verbose_name='last login')),
                ('email', models.EmailField(max_length=254, unique=True, verbose_name='e-mail')),
                ('name', models.CharField(max_length=150, verbose_name='name')),
                ('role', models.CharField(choices=[('trader', 'Agent, trader'), ('viewer', 'Agent, read-only'), ('analyst', 'EOR analyst'), ('approver', 'EOR approver'), ('regulator', 'Regulator (CRIE)'), ('authority', 'National authority'), ('operator', 'National operator (OS/OM)')], max_length=12, verbose_name='role')),
                ('agent', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='users', to='market.agent', verbose_name='agent')),
                ('area', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='users', to='market.area', verbose_name='country')),
                ('is_administrator', models.BooleanField(default=False, verbose_name="keeps the institutions' accounts")),
                ('is_active', models.BooleanField(default=True, verbose_name='may sign in')),
                ('language', models.CharField(choices=[('es', 'Español'), ('en', 'English')], default='es', max_length=2, verbose_name='language of e-mails')),
            ],
            options={
                'ordering': ['email'],
                'constraints': [models.CheckConstraint(condition=models.Q(('email', django.db.models.functions.text.Lower('email'))), name='user_email_is_lower_case'), models.CheckConstraint(condition=models.Q(models.Q(('agent__isnull', False), ('area', None), ('role__in', ('trader', 'viewer'))), models.Q(('agent', None), ('area__isnull', False), ('role__in', ('authority', 'operator'))), models.Q(('agent', None), ('area', None), ('role__in', ('analyst', 'approver', 'regulator'))), _connector='OR'), name='user_belongs_where_the_role_says'), models.CheckConstraint(condition=models.Q(('is_administrator', False), ('role__in', ('analyst', 'approver')), _connector='OR'), name='administrator_is_staff')],
            },
        ),
        migrations.CreateModel(
            name='CalendarKey',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('user', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('sha256', models.CharField(max_length=64, unique=True)),
                ('created_at', models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name='Counter',
            fields=[
                ('name', models.CharField(max_length=60, primary_key=True, serialize=False)),
                ('value', models.PositiveBigIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name='Document',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200)),
                ('content_type', models.CharField(max_length=100)),
                ('size', models.PositiveBigIntegerField()),
                ('sha256', models.CharField(db_index=True, max_length=64)),
                ('path', models.CharField(max_length=200)),
                ('created_at', models.DateTimeField()),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='AuditEvent',
            fields=[
                ('number', models.PositiveBigIntegerField(primary_key=True, serialize=False)),
                ('at', models.DateTimeField(db_index=True)),
                ('actor', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('role', models.CharField(blank=True, choices=[('trader', 'Agent, trader'), ('viewer', 'Agent, read-only'), ('analyst', 'EOR analyst'), ('approver', 'EOR approver'), ('regulator', 'Regulator (CRIE)'), ('authority', 'National authority'), ('operator', 'National operator (OS/OM)')], max_length=12)),
                ('action', models.CharField(db_index=True, max_length=60)),
                ('subject_type', models.CharField(max_length=60)),
                ('subject_id', models.CharField(max_length=60)),
                ('scope', models.CharField(blank=True, db_index=True, help_text="An auction's code.", max_length=20)),
                ('summary', models.JSONField()),
                ('details', models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ('sha256', models.CharField(help_text='Of this event and the hash of the one before.', max_length=64)),
            ],
            options={
                'ordering': ['-number'],
                'indexes': [models.Index(fields=['subject_type', 'subject_id'], name='market_audi_subject_f42fa6_idx')],
            },
        ),
        migrations.CreateModel(
            name='Notification',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='notifications', to=settings.AUTH_USER_MODEL)),
                ('subject', models.JSONField()),
                ('body', models.JSONField()),
                ('url', models.CharField(blank=True, max_length=300)),
                ('attachment', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='notifications', to='market.document')),
                ('created_at', models.DateTimeField()),
                ('read_at', models.DateTimeField(null=True)),
                ('tried_at', models.DateTimeField(help_text='Real time of the last attempt to e-mail it.', null=True)),
                ('emailed_at', models.DateTimeField(db_index=True, null=True)),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Job',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(max_length=60)),
                ('subject_id', models.PositiveBigIntegerField()),
                ('status', models.CharField(choices=[('queued', 'Waiting for a worker'), ('running', 'Running'), ('done', 'Done'), ('failed', 'Failed')], db_index=True, default='queued', max_length=8)),
                ('attempt', models.PositiveSmallIntegerField(default=0)),
                ('steps_done', models.PositiveIntegerField(default=0)),
                ('steps_total', models.PositiveIntegerField(default=1)),
                ('error', models.JSONField(null=True)),
                ('touched_at', models.DateTimeField(help_text='Real time of the last sign of life.')),
            ],
        ),
        migrations.CreateModel(
            name='PriceDay',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('day', models.DateField()),
                ('version', models.PositiveIntegerField()),
                ('content', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
            ],
            options={
                'ordering': ['day', 'version'],
                'constraints': [models.UniqueConstraint(fields=('day', 'version'), name='price_days_are_numbered')],
            },
        ),
        migrations.CreateModel(
            name='JobPart',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('job', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='parts', to='market.job')),
                ('kind', models.CharField(max_length=60)),
                ('key', models.CharField(max_length=60)),
                ('given', models.TextField()),
                ('outcome', models.TextField(blank=True)),
                ('worker', models.CharField(blank=True, help_text='The process that took it first.', max_length=100)),
            ],
            options={
                'ordering': ['pk'],
                'constraints': [models.UniqueConstraint(fields=('job', 'kind', 'key'), name='one_part_per_key')],
            },
        ),
        migrations.CreateModel(
            name='NetworkDraft',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=120)),
                ('status', models.CharField(choices=[('open', 'Under review'), ('accepted', 'Accepted'), ('discarded', 'Discarded')], default='open', max_length=10)),
                ('source', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('imported', models.ForeignKey(help_text='The source, as read.', on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('area_map', models.JSONField(default=dict, help_text="From the file's areas to control areas.")),
                ('reference_node', models.CharField(max_length=100)),
                ('uploaded_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('uploaded_at', models.DateTimeField()),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='NetworkVersion',
            fields=[
                ('number', models.PositiveIntegerField(primary_key=True, serialize=False)),
                ('name', models.CharField(max_length=120)),
                ('in_force_from', models.DateField(db_index=True)),
                ('reference_node', models.CharField(max_length=100)),
                ('reference_reason', models.TextField(blank=True, help_text='D2.1: why the reference node changed.')),
                ('node_count', models.PositiveIntegerField()),
                ('line_count', models.PositiveIntegerField()),
                ('sha256', models.CharField(help_text='Of the content.', max_length=64)),
                ('source_format', models.CharField(max_length=40)),
                ('content', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('rtr', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('ac_data', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('draft', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='version', to='market.networkdraft')),
                ('accepted_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('accepted_at', models.DateTimeField()),
            ],
            options={
                'ordering': ['-number'],
                'constraints': [models.CheckConstraint(condition=models.Q(('line_count__gte', 1), ('node_count__gte', 2)), name='network_has_nodes_and_lines')],
            },
        ),
        migrations.CreateModel(
            name='MaintenanceRequest',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=24, unique=True)),
                ('status', models.CharField(choices=[('filed', 'Awaiting decision'), ('approved', 'Approved'), ('refused', 'Refused'), ('cancelled', 'Cancelled')], db_index=True, default='filed', max_length=10)),
                ('area', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('neighbour', models.ForeignKey(help_text="The area at a tie line's other end.", null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('network', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.networkversion')),
                ('line', models.CharField(max_length=200)),
                ('line_ends', models.TextField(help_text="The names of the line's two nodes.")),
                ('disconnects', models.BooleanField()),
                ('is_programmed', models.BooleanField()),
                ('equipment', models.CharField(blank=True, max_length=200)),
                ('place', models.CharField(max_length=200)),
                ('restoration_hours', models.DecimalField(decimal_places=2, max_digits=6)),
                ('starts_at', models.DateTimeField()),
                ('ends_at', models.DateTimeField(db_index=True)),
                ('is_daily', models.BooleanField()),
                ('description', models.TextField()),
                ('urgency', models.TextField(blank=True)),
                ('applicant', models.CharField(max_length=150)),
                ('company', models.CharField(max_length=200)),
                ('switching', models.TextField(blank=True)),
                ('remarks', models.TextField(blank=True)),
                ('filed_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('filed_at', models.DateTimeField()),
                ('decided_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('decided_at', models.DateTimeField(null=True)),
                ('conditions', models.TextField(blank=True)),
                ('refusal_reason', models.TextField(blank=True)),
                ('cancelled_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('cancelled_at', models.DateTimeField(null=True)),
                ('cancellation_reason', models.TextField(blank=True)),
            ],
            options={
                'ordering': ['-pk'],
                'constraints': [models.CheckConstraint(condition=models.Q(('ends_at__gt', models.F('starts_at'))), name='maintenance_ends_after_it_starts'), models.CheckConstraint(condition=models.Q(('is_programmed', True), models.Q(('urgency', ''), _negated=True), _connector='OR'), name='unprogrammed_maintenance_says_why'), models.CheckConstraint(condition=models.Q(models.Q(('cancelled_by', None), ('decided_by', None), ('status', 'filed')), models.Q(('cancelled_by', None), ('decided_by__isnull', False), ('status', 'approved')), models.Q(('cancelled_by', None), ('decided_by__isnull', False), ('status', 'refused'), models.Q(('refusal_reason', ''), _negated=True)), models.Q(('cancelled_by__isnull', False), ('status', 'cancelled'), models.Q(('cancellation_reason', ''), _negated=True)), _connector='OR'), name='maintenance_status_has_its_author'), models.UniqueConstraint(condition=models.Q(('status__in', ['filed', 'approved'])), fields=('area', 'line', 'starts_at', 'ends_at'), name='maintenance_is_filed_once')],
            },
        ),
        migrations.CreateModel(
            name='Capacity',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('area', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area', verbose_name='area')),
                ('kind', models.CharField(choices=[('export', 'Export capacity'), ('import', 'Import capacity'), ('wheeling', 'Wheeling capacity'), ('transfer', 'Transfer between two areas')], max_length=8, verbose_name='kind')),
                ('direction', models.CharField(blank=True, choices=[('north_south', 'North to south'), ('south_north', 'South to north'), ('total', 'Both directions together')], max_length=11, verbose_name='direction')),
                ('to_area', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area', verbose_name='destination area')),
                ('month', models.DateField(blank=True, null=True, verbose_name='month')),
                ('maximum_mw', models.DecimalField(decimal_places=3, max_digits=9, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(100000)], verbose_name='maximum demand')),
                ('medium_mw', models.DecimalField(decimal_places=3, max_digits=9, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(100000)], verbose_name='medium demand')),
                ('minimum_mw', models.DecimalField(decimal_places=3, max_digits=9, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(100000)], verbose_name='minimum demand')),
            ],
            options={
                'ordering': ['area__position', 'kind', 'direction', 'to_area_id', models.OrderBy(models.F('month'), nulls_first=True)],
                'constraints': [models.UniqueConstraint(models.F('area'), models.F('kind'), models.F('direction'), django.db.models.functions.comparison.Coalesce('to_area', models.Value(''), output_field=models.CharField()), django.db.models.functions.comparison.Coalesce('month', models.Value(datetime.date(1900, 1, 1))), name='one_capacity_per_month'), models.CheckConstraint(condition=models.Q(models.Q(('direction', ''), ('kind', 'transfer'), ('to_area__isnull', False), models.Q(('to_area', models.F('area')), _negated=True)), models.Q(('direction__in', ['north_south', 'south_north', 'total']), ('kind__in', ['export', 'import', 'wheeling']), ('to_area', None)), _connector='OR'), name='capacity_has_direction_or_destination'), models.CheckConstraint(condition=models.Q(('maximum_mw__gte', 0), ('medium_mw__gte', 0), ('minimum_mw__gte', 0)), name='capacity_is_not_negative'), models.CheckConstraint(condition=models.Q(('month', None), ('month__day', 1), _connector='OR'), name='capacity_month_is_a_first_day')],
            },
        ),
        migrations.CreateModel(
            name='MonthlyPrice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('node', models.CharField(max_length=64, validators=[django.core.validators.RegexValidator('[\\x00-\\x1f\\x7f]', inverse_match=True)], verbose_name='node')),
                ('month', models.DateField(db_index=True, verbose_name='month')),
                ('price', models.DecimalField(decimal_places=6, max_digits=12, validators=[django.core.validators.MinValueValidator(-100000), django.core.validators.MaxValueValidator(100000)], verbose_name='price')),
                ('hours', models.PositiveSmallIntegerField(help_text='How many hourly prices the mean is of.')),
            ],
            options={
                'ordering': ['node', 'month'],
                'constraints': [models.UniqueConstraint(fields=('node', 'month'), name='one_price_per_node_and_month'), models.CheckConstraint(condition=models.Q(('month__day', 1)), name='price_month_is_a_first_day'), models.CheckConstraint(condition=models.Q(('hours__range', (1, 744))), name='price_hours_fit_a_month')],
            },
        ),
        migrations.CreateModel(
            name='Holiday',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(unique=True, verbose_name='date')),
                ('name', models.CharField(max_length=120, verbose_name='name')),
            ],
            options={
                'ordering': ['date'],
            },
        ),
        migrations.CreateModel(
            name='HolidayYear',
            fields=[
                ('year', models.PositiveSmallIntegerField(primary_key=True, serialize=False)),
            ],
        ),
        migrations.CreateModel(
            name='DemoClock',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('offset', models.DurationField(default=datetime.timedelta)),
            ],
        ),
        migrations.CreateModel(
            name='ApiToken',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='api_tokens', to=settings.AUTH_USER_MODEL)),
                ('name', models.CharField(max_length=80, verbose_name='name')),
                ('prefix', models.CharField(help_text="The secret's first characters, to tell it by.", max_length=12)),
                ('sha256', models.CharField(help_text='Of the secret, which is kept nowhere.', max_length=64, unique=True)),
                ('scopes', models.JSONField()),
                ('created_at', models.DateTimeField()),
                ('expires_at', models.DateTimeField()),
                ('last_used_at', models.DateTimeField(blank=True, null=True)),
                ('revoked_at', models.DateTimeField(blank=True, null=True)),
            ],
            options={
                'ordering': ['-pk'],
                'constraints': [models.CheckConstraint(condition=models.Q(('expires_at__gt', models.F('created_at'))), name='token_lasts_a_while')],
            },
        ),
        migrations.CreateModel(
            name='StoredAnswer',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('key', models.CharField(max_length=100)),
                ('fingerprint', models.CharField(help_text='Of the method, the address and the body.', max_length=64)),
                ('content', models.TextField(help_text="JSON as text, since PostgreSQL's jsonb would reorder it.")),
                ('created_at', models.DateTimeField()),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('user', 'key'), name='one_answer_per_key')],
            },
        ),
        migrations.CreateModel(
            name='CallCount',
            fields=[
                ('caller', models.CharField(max_length=100, primary_key=True, serialize=False)),
                ('minute', models.PositiveBigIntegerField(help_text='Of real time, since 1970.')),
                ('calls', models.PositiveIntegerField()),
            ],
        ),
    ]
